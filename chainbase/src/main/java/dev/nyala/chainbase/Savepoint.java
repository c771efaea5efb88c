package dev.nyala.chainbase;

/** A state of a layer that {@link StateLayer#rollbackTo} can return to. */
final class Savepoint {
  final int time;
  final int savedCount;
  final TableCounters counters;

  Savepoint(int time, int savedCount, TableCounters counters) {
    this.time = time;
    this.savedCount = savedCount;
    this.counters = counters;
  }
}
