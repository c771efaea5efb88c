package dev.nyala.chainbase;

/** Whether what a transaction has read ahead of its turn is likely to be so in its turn. */
public sealed interface Forecast {
  Forecast HOLDS = new Holds();
  Forecast OUTDATED = new Outdated();

  /** It agrees with all that earlier transactions have committed or drafted. */
  record Holds() implements Forecast {}

  /** Something has changed, and the transaction may run again at once. */
  record Outdated() implements Forecast {}

  /** It depends on the transaction at this position, which has to run again first. */
  record Awaits(int position) implements Forecast {}
}
