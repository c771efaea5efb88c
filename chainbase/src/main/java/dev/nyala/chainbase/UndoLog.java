package dev.nyala.chainbase;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Every write of a layer that has not been undone, oldest first. */
final class UndoLog {
  private Slot[] slots = new Slot[16];
  private @Nullable Object[] previousValues = new Object[16];
  private int size;

  int size() {
    return size;
  }

  /** Records the value that a slot is about to lose. */
  void record(Slot slot) {
    if (size == slots.length) {
      slots = Arrays.copyOf(slots, 2 * size);
      previousValues = Arrays.copyOf(previousValues, 2 * size);
    }
    slots[size] = slot;
    previousValues[size++] = slot.value;
  }

  Slot slot(int position) {
    return slots[position];
  }

  @Nullable Object previousValue(int position) {
    return previousValues[position];
  }

  void truncate(int newSize) {
    Arrays.fill(previousValues, newSize, size, null);
    size = newSize;
  }
}
