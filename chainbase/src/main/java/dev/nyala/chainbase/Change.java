package dev.nyala.chainbase;

import org.jspecify.annotations.Nullable;

/**
 * The newest value of a key that was written since some checkpoint.
 *
 * @param value null if the key was removed
 * @param revision that of the root which first held this change
 */
record Change(Key key, @Nullable Object value, long revision) {}
