package dev.nyala.testing.simulation;

import dev.nyala.protocol.Name;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The kind of chain that a simulation runs.
 *
 * @param hasGroup whether the first producer is a fail-over group, with a standby and a witness
 */
record Scenario(Protocol protocol, int producers, boolean hasGroup) {
  Scenario(Protocol protocol, int producers) {
    this(protocol, producers, false);
  }

  /** What the chain runs when the faults begin. */
  enum Protocol {
    DPOS,
    /** DPoS, until a client sets finalizers in the middle of the faults. */
    TRANSITION,
    SAVANNA
  }

  /** The large networks take many times as long, so they get one seed in 25. */
  static Scenario of(long seed) {
    return new Scenario(Protocol.values()[(int) (seed % 3)], seed % 25 == 5 ? 21 : 4);
  }

  /** So few producers that nothing becomes final without the group's. */
  static Scenario withGroup(long seed) {
    return new Scenario(Protocol.values()[(int) (seed % 3)], seed % 2 == 0 ? 3 : 1, true);
  }

  /** Each producer is a finalizer too. */
  List<Name> names() {
    return IntStream.range(0, producers)
        .mapToObj(i -> Name.of("producer" + (char) ('a' + i)))
        .toList();
  }

  /** Twenty-one producers share seven machines. */
  int producingMachines() {
    return Math.min(producers, 7);
  }

  /** The votes that a certificate needs. */
  int quorum() {
    return producers * 2 / 3 + 1;
  }

  /** The most finalizers that are fewer than a third. */
  int maxTraitors() {
    return (producers - 1) / 3;
  }

  /** The time in which each producer has its turn. */
  Duration round() {
    return Duration.ofSeconds(6L * producers);
  }

  Duration faultsLast() {
    // DPoS needs a round and a third to make anything final.
    return protocol == Protocol.SAVANNA || hasGroup
        ? Duration.ofSeconds(40)
        : round().multipliedBy(2);
  }

  /** How soon after the last fault a new block must be final on every node. */
  Duration recoveryLimit() {
    return protocol == Protocol.SAVANNA ? Duration.ofSeconds(60) : round().multipliedBy(6);
  }

  @Override
  public String toString() {
    return protocol + " with " + producers + " producers" + (hasGroup ? " and a group" : "");
  }
}
