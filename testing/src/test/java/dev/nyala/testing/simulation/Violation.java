package dev.nyala.testing.simulation;

/** An invariant was broken. */
final class Violation extends AssertionError {
  private final Invariant invariant;

  Violation(Invariant invariant, String detail, Throwable cause) {
    super(invariant + " " + detail, cause);
    this.invariant = invariant;
  }

  Invariant invariant() {
    return invariant;
  }
}
