package dev.nyala.chain.execution.metering;

/** Measures what a transaction costs. Only differences between readings have a meaning. */
public interface ExecutionClock {
  /** Time as it passes for everyone. Cheap to read, and never goes back. */
  long elapsedMicros();

  /** Time that the calling thread has spent running, which leaves out collector pauses. */
  long cpuMicros();

  /** The clock of this JVM. */
  static ExecutionClock system() {
    return new JvmClock();
  }
}
