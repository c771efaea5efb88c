package dev.nyala.chainbase;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The changes to one index in key order. A removal is a change like any other. */
abstract sealed class Changes permits ChangeTree, LayeredChanges {
  abstract @Nullable Change get(Key key);

  /** Returns the first change at or above {@code key}. */
  abstract @Nullable Change ceiling(Key key);

  /** Returns the last change below {@code end}, where null is above all keys. */
  abstract @Nullable Change lower(@Nullable Key end);

  abstract void forEach(Consumer<Change> action);

  /** Returns the changes that are newer than {@code revision}, frozen. */
  abstract Changes after(long revision);

  /** Returns the changes with {@code change} in place of any other of its key. */
  abstract Changes with(Change change, Object owner);

  /** Returns the changes without the one that {@link #with} put in the heap for a key. */
  abstract Changes without(Key key, Object owner);
}
