package dev.nyala.testing.simulation.disk;

import dev.nyala.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.random.RandomGenerator;

/** The bytes of a file as a process sees them, and what it takes to know those on the platter. */
final class FileContent {
  private static final int SECTOR = 512;

  private sealed interface Change {}

  private record Write(int position, Bytes bytes) implements Change {}

  private record Resize(int size) implements Change {}

  /** A byte array that can grow. */
  private static final class Image {
    byte[] bytes = new byte[0];
    int size;

    void apply(Change change) {
      switch (change) {
        case Resize(int newSize) -> resize(newSize);
        case Write(int position, Bytes written) -> {
          resize(Math.max(size, position + written.size()));
          written.copyTo(0, bytes, position, written.size());
        }
      }
    }

    private void resize(int newSize) {
      if (newSize > bytes.length) {
        bytes = Arrays.copyOf(bytes, 2 * newSize);
      }
      Arrays.fill(bytes, Math.min(size, newSize), size, (byte) 0);
      size = newSize;
    }
  }

  private final Image cached = new Image();
  private final Image durable = new Image();
  private final List<Change> unsynced = new ArrayList<>();

  int size() {
    return cached.size;
  }

  int read(ByteBuffer target, long position) {
    if (position >= cached.size) {
      return -1;
    }
    int count = (int) Math.min(target.remaining(), cached.size - position);
    target.put(cached.bytes, (int) position, count);
    return count;
  }

  void write(int position, byte[] bytes) {
    for (int from = 0; from < bytes.length; ) {
      int count = Math.min(bytes.length - from, SECTOR - (position + from) % SECTOR);
      change(new Write(position + from, Bytes.copyOf(bytes, from, count)));
      from += count;
    }
  }

  void truncate(int size) {
    if (size < cached.size) {
      change(new Resize(size));
    }
  }

  private void change(Change change) {
    cached.apply(change);
    unsynced.add(change);
  }

  void sync() {
    unsynced.forEach(durable::apply);
    unsynced.clear();
  }

  void losePower(RandomGenerator random) {
    switch (random.nextInt(4)) {
      case 0 -> unsynced.clear();
      case 1 -> unsynced.subList(random.nextInt(unsynced.size() + 1), unsynced.size()).clear();
      case 2 -> loseSectors(random);
      default -> {
        // The size reached the disk and some of the data did not.
        loseSectors(random);
        unsynced.add(new Resize(cached.size));
      }
    }
    sync();
    cached.bytes = durable.bytes.clone();
    cached.size = durable.size;
  }

  /**
   * A sector reaches the disk as it was at some moment: with one of its writes go all the later
   * ones.
   */
  private void loseSectors(RandomGenerator random) {
    var behind = new HashSet<Integer>();
    for (Iterator<Change> changes = unsynced.iterator(); changes.hasNext(); ) {
      if (changes.next() instanceof Write(int position, _)
          && (behind.contains(position / SECTOR) || random.nextInt(4) == 0)) {
        behind.add(position / SECTOR);
        changes.remove();
      }
    }
  }
}
