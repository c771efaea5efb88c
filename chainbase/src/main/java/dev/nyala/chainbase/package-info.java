/**
 * Ordered, versioned tables that may be far larger than the heap. Knows no chain rule.
 *
 * <p>Start at {@link dev.nyala.chainbase.Database}. A {@link dev.nyala.chainbase.Schema} declares
 * the tables, a {@link dev.nyala.chainbase.StateLayer} changes them and seals into an immutable
 * {@link dev.nyala.chainbase.StateRoot}, and a {@link dev.nyala.chainbase.StateView} reads a root.
 *
 * <p>Code that only reads takes a {@link dev.nyala.chainbase.StateReader}, and code that also
 * writes a {@link dev.nyala.chainbase.WritableState}.
 *
 * <p>A layer or a view belongs to one thread at a time. Everything else may be shared.
 */
@NullMarked
package dev.nyala.chainbase;

import org.jspecify.annotations.NullMarked;
