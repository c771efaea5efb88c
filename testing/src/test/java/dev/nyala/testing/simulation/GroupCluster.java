package dev.nyala.testing.simulation;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** A fail-over group of {@link GroupMachine}s, and the rest of their chain's network. */
final class GroupCluster {
  private static final Instant START = Instant.parse("2025-01-01T00:00:00Z");
  private static final Duration SLOT = Duration.ofMillis(BlockTimestamp.INTERVAL_MILLIS);
  private static final Duration STEP = Duration.ofMillis(50);

  enum Shape {
    THREE_SIGNERS,
    TWO_SIGNERS_AND_A_WITNESS,
    TWO_SIGNERS
  }

  private final World world;
  private final Internet internet;
  private final HeaderChain chain;
  private final Breakage breakage;
  private final List<GroupMachine> machines = new ArrayList<>();
  private boolean isRough;
  private Violation violation;

  /** No machine is up yet. */
  GroupCluster(long seed, Shape shape, boolean isSavanna, boolean hasRival, Breakage breakage) {
    this.breakage = breakage;
    world = new World(seed, START);
    internet = new Internet(world);
    chain = new HeaderChain(world, isSavanna, hasRival);
    var members = new TreeMap<String, Endpoint>();
    Stream.of("a", "b", "c")
        .limit(shape == Shape.TWO_SIGNERS ? 2 : 3)
        .forEach(name -> members.put(name, new Endpoint(name, Machine.GROUP_PORT)));
    members.forEach(
        (name, address) ->
            machines.add(
                new GroupMachine(
                    this,
                    new GroupSettings(name, members, address, Bytes.ofUtf8("secret")),
                    shape == Shape.THREE_SIGNERS || !name.equals("c"))));
    world.after(SLOT, this::produceAsRival);
  }

  World world() {
    return world;
  }

  Internet internet() {
    return internet;
  }

  HeaderChain chain() {
    return chain;
  }

  Breakage breakage() {
    return breakage;
  }

  List<GroupMachine> machines() {
    return machines;
  }

  /** While it is, the chain forks, blocks get lost, and members are careless. */
  boolean isRough() {
    return isRough;
  }

  void setRough(boolean rough) {
    isRough = rough;
  }

  Optional<GroupMachine> signer() {
    return machines.stream().filter(GroupMachine::isSigning).findFirst();
  }

  void report(Violation found) {
    if (violation == null) {
      violation = found;
    }
  }

  void run(Duration span) {
    world.run(span);
    if (violation != null) {
      throw violation;
    }
  }

  /** Runs until the condition holds, and returns how long that took. */
  @CanIgnoreReturnValue
  Duration runUntil(BooleanSupplier condition, Duration limit) {
    Instant start = world.now();
    while (!condition.getAsBoolean()) {
      if (world.now().isAfter(start.plus(limit))) {
        throw new Violation(
            Invariant.FINALITY_RESUMES,
            "nothing came of "
                + limit
                + ": "
                + machines.stream().map(it -> it.group().status()).toList(),
            null);
      }
      run(STEP);
    }
    return Duration.between(start, world.now());
  }

  boolean hasBlockAfter(Instant time) {
    return chain.ourSlots().stream().anyMatch(slot -> slot.toInstant().isAfter(time));
  }

  void publish(HeaderChain.Block block) {
    if (chain.publish(block)) {
      for (GroupMachine machine : machines) {
        if (!isRough || world.chance(0.8)) {
          world.after(world.upTo(isRough ? SLOT : STEP), () -> machine.receive(block));
        }
      }
    }
  }

  private void produceAsRival() {
    world.after(SLOT, this::produceAsRival);
    BlockTimestamp slot = HeaderChain.slotAt(world.now()).next();
    if (chain.producerOf(slot).equals(HeaderChain.RIVAL)) {
      HeaderChain.Block parent = isRough && world.chance(0.4) ? chain.recent() : chain.best();
      if (slot.isAfter(parent.signed().timestamp())) {
        publish(chain.make(parent, slot, 0));
      }
    }
  }
}
