package dev.nyala.chainbase;

import java.nio.file.Path;

/** What a sort of more than fits in memory may use: a folder, and a budget of heap. */
record SortSpace(Path folder, long heapBytes) {
  /** Two portions can be held at once, and a buffer may be half empty. */
  long portionBytes() {
    return heapBytes / 4;
  }
}
