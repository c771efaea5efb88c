/**
 * The checkpoint store on LMDB. Start at {@link dev.nyala.chainbase.lmdb.LmdbStore}.
 *
 * <p>The store may be shared between threads. A snapshot belongs to one thread at a time, and a
 * batch to the thread that began it.
 */
@NullMarked
package dev.nyala.chainbase.lmdb;

import org.jspecify.annotations.NullMarked;
