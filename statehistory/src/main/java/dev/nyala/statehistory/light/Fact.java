package dev.nyala.statehistory.light;

import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;

/** One thing in the state that is indexed. */
public sealed interface Fact {
  /** A row of any contract that has the standard token's table and form. */
  record Balance(Name account, Name contract, Asset amount) implements Fact {}

  /** A row of the system contract's {@code userres}. */
  record Resources(Name account, long netWeight, long cpuWeight, long ramBytes) implements Fact {}

  /** A row of its {@code delband}. */
  record Delegation(Name from, Name to, long netWeight, long cpuWeight) implements Fact {}

  record Code(Name account, Digest hash) implements Fact {}
}
