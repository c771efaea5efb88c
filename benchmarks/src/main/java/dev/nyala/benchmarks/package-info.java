/** Runs the same work on Nyala and on nodeos, in turn, and prints how they compare. */
@NullMarked
package dev.nyala.benchmarks;

import org.jspecify.annotations.NullMarked;
