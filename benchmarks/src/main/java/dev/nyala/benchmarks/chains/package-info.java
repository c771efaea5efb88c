/** Chains for the benchmarks, made with Nyala's own block builder. */
@NullMarked
package dev.nyala.benchmarks.chains;

import org.jspecify.annotations.NullMarked;
