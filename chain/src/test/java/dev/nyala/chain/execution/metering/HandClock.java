package dev.nyala.chain.execution.metering;

/** A clock that a test moves. */
final class HandClock implements ExecutionClock {
  /** How often the CPU time has been read. */
  int cpuReadings;

  private long elapsed;
  private long cpu;

  void run(long micros) {
    elapsed += micros;
    cpu += micros;
  }

  /** As a collector does. */
  void pause(long micros) {
    elapsed += micros;
  }

  @Override
  public long elapsedMicros() {
    return elapsed;
  }

  @Override
  public long cpuMicros() {
    cpuReadings++;
    return cpu;
  }
}
