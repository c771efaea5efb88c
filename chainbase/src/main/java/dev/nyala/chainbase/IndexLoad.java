package dev.nyala.chainbase;

import java.util.function.Consumer;

/**
 * Brings one index's entries to the store in ascending order, so that each page is written once,
 * and full. Put in the order of their arrival, scattered keys would rewrite the whole index for
 * each portion.
 */
final class IndexLoad implements AutoCloseable {
  private final Fill.Appender appender;
  private final ExternalSorter setAside;
  private final Consumer<EntryCursor> onDeclined;

  IndexLoad(Fill.Appender appender, ExternalSorter setAside, Consumer<EntryCursor> onDeclined) {
    this.appender = appender;
    this.setAside = setAside;
    this.onDeclined = onDeclined;
  }

  /** Stores portions while they come in order. From the first that does not, sets them aside. */
  void add(EntryBuffer portion) {
    if (setAside.isEmpty() && portion.isSorted()) {
      store(portion.cursor());
    } else {
      setAside.addRun(portion);
    }
  }

  /** As {@link #add}, but a portion that is alone out of order need not go to a file. */
  void addLast(EntryBuffer portion) {
    portion.sort();
    add(portion);
  }

  /** Stores what was set aside, and gives back its room. */
  void finish() {
    store(setAside.cursor());
    close();
  }

  @Override
  public void close() {
    setAside.close();
  }

  private void store(EntryCursor entries) {
    while (entries.next()) {
      if (!appender.append(entries)) {
        onDeclined.accept(entries);
      }
    }
  }
}
