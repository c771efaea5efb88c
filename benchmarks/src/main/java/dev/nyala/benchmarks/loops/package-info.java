/** JMH benchmarks of the inner loops. */
@NullMarked
package dev.nyala.benchmarks.loops;

import org.jspecify.annotations.NullMarked;
