package dev.nyala.testing.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.failover.group.SigningRecord;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.Seeds;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What a fail-over group does in each kind of trouble, in simulated time. */
@ExtendWith(QuietLogs.class)
class GroupBehaviourTest {
  private static final Duration SECOND = Duration.ofSeconds(1);
  private static final Duration A_WHILE = Duration.ofSeconds(5);

  private GroupCluster cluster = group(1, GroupCluster.Shape.THREE_SIGNERS);

  private static GroupCluster group(long seed, GroupCluster.Shape shape) {
    return new GroupCluster(seed, shape, true, false, Breakage.NONE);
  }

  @CanIgnoreReturnValue
  private GroupMachine start() {
    cluster.machines().forEach(Computer::boot);
    awaitBlock();
    cluster.run(cluster.world().upTo(SECOND).plus(SECOND));
    return cluster.signer().orElseThrow();
  }

  @CanIgnoreReturnValue
  private Duration awaitBlock() {
    // A block for the next slot may have been made already.
    Instant after = cluster.world().now().plusMillis(BlockTimestamp.INTERVAL_MILLIS);
    return cluster.runUntil(() -> cluster.hasBlockAfter(after), A_WHILE);
  }

  private GroupMachine member(int index) {
    return cluster.machines().get(index);
  }

  private void assertSignsNothing(GroupMachine member, String reason) {
    cluster.run(SECOND.multipliedBy(2));
    List<BlockTimestamp> before = cluster.chain().ourSlots();
    cluster.run(A_WHILE);
    assertThat(cluster.chain().ourSlots()).isEqualTo(before);
    assertThat(member.group().status().objection().orElseThrow()).contains(reason);
  }

  private void assertNoSlotMissed() {
    List<BlockTimestamp> slots = cluster.chain().ourSlots();
    assertThat(slots).hasSize((int) (slots.getLast().slot() - slots.getFirst().slot() + 1));
    assertThat(slots.getLast().toInstant()).isAfter(cluster.world().now().minus(SECOND));
  }

  @Test
  void anotherMemberTakesOverWithinTwoSeconds() {
    var times = new ArrayList<Duration>();
    Seeds.orFirst(10)
        .forEach(
            seed -> {
              cluster = group(seed, GroupCluster.Shape.TWO_SIGNERS_AND_A_WITNESS);
              start().switchOff(Computer.Crash.POWER_CUT);
              times.add(awaitBlock());
            });
    Collections.sort(times);
    System.out.printf(
        "Take-over: median %s, longest %s%n", times.get(times.size() / 2), times.getLast());
    assertThat(times.getLast()).isLessThan(Duration.ofSeconds(2));
  }

  @Test
  void aHandOverAndACleanStopMissNoSlot() {
    Seeds.orFirst(5)
        .forEach(
            seed -> {
              cluster = group(seed, GroupCluster.Shape.THREE_SIGNERS);
              GroupMachine first = start();
              CompletableFuture<String> heir = first.group().handOver(Optional.empty());
              cluster.run(SECOND.multipliedBy(2));
              GroupMachine second = cluster.signer().orElseThrow();
              assertThat(heir).isCompletedWithValue(second.host());
              assertThat(second).isNotSameAs(first);
              cluster.runUntil(second.group().leave()::isDone, SECOND.multipliedBy(2));
              second.switchOff(Computer.Crash.KILL);
              cluster.run(SECOND.multipliedBy(2));
              assertNoSlotMissed();
            });
  }

  @Test
  void aHandOverThatCannotWorkIsRefused() {
    cluster = group(1, GroupCluster.Shape.TWO_SIGNERS_AND_A_WITNESS);
    GroupMachine signer = start();
    CompletableFuture<String> toWitness = signer.group().handOver(Optional.of("c"));
    CompletableFuture<String> byWitness = member(2).group().handOver(Optional.empty());
    cluster.run(SECOND);
    assertThatThrownBy(toWitness::join)
        .hasMessageContaining("c is not ready to sign: it holds no keys");
    assertThatThrownBy(byWitness::join).hasMessageContaining("ask the signer, which is " + signer);
    assertNoSlotMissed();
  }

  @Test
  void aSignerThatIsPausedOrHasAWrongClockStepsDown() {
    GroupMachine first = start();
    first.setPaused(true);
    awaitBlock();
    GroupMachine second = cluster.signer().orElseThrow();
    second.setClockError(Duration.ofHours(1));
    cluster.run(SECOND.multipliedBy(2));
    assertThat(cluster.signer().orElseThrow()).isNotIn(first, second);
    assertThat(cluster.hasBlockAfter(cluster.world().now().plus(SECOND))).isFalse();
  }

  @Test
  void oneOfTwoMembersSignsNothingAndSaysWhy() {
    cluster = group(1, GroupCluster.Shape.TWO_SIGNERS);
    GroupMachine signer = start();
    GroupMachine other = member(signer == member(0) ? 1 : 0);
    other.switchOff(Computer.Crash.KILL);
    assertSignsNothing(signer, "no majority");
    other.boot();
    awaitBlock();
  }

  @Test
  void twoMembersThatCannotHearEachOtherDoNotTakeTurns() {
    cluster = group(1, GroupCluster.Shape.TWO_SIGNERS_AND_A_WITNESS);
    start();
    cluster.internet().cut((from, to) -> !from.equals("c") && !to.equals("c"));
    cluster.run(A_WHILE);
    long epoch = member(2).group().status().epoch();
    cluster.run(A_WHILE);
    awaitBlock();
    assertThat(member(2).group().status().epoch()).isEqualTo(epoch);
  }

  @Test
  void aMemberWithAnotherSecretIsKeptOut() {
    member(2).setSecret("another");
    cluster.machines().forEach(Computer::boot);
    assertSignsNothing(member(0), "waits to hear from c");
    assertThat(member(0).group().status().members().get("c").reason()).contains("secret");
  }

  @Test
  void aMemberThatLostItsDiskMakesNoMajorityWithOneThatIsBehind() {
    start();
    member(2).switchOff(Computer.Crash.KILL);
    awaitBlock();
    cluster.run(A_WHILE);
    member(0).switchOff(Computer.Crash.KILL);
    member(1).switchOff(Computer.Crash.KILL);
    member(1).loseDisk();
    member(1).boot();
    member(2).boot();
    assertSignsNothing(member(1), "waits to hear from a");
    member(0).boot();
    awaitBlock();
    cluster.chain().checkVotes();
  }

  @Test
  void aGroupThatLostTwoDisksSignsNothing() {
    start();
    for (GroupMachine loser : List.of(member(0), member(1))) {
      loser.switchOff(Computer.Crash.KILL);
      loser.loseDisk();
      loser.boot();
    }
    assertSignsNothing(member(0), "both lost their logs");
  }

  /** The fixture has a snapshot, and then an entry of each kind. */
  @Test
  void aLogOfVersion1StillBindsTheGroup() throws IOException {
    cluster = group(1, GroupCluster.Shape.TWO_SIGNERS);
    try (InputStream fixture = getClass().getResourceAsStream("failover-log-v1.dat")) {
      DurableFiles.replace(member(0).disk().path(GroupMachine.LOG_FILE), fixture.readAllBytes());
    }
    for (GroupMachine member : cluster.machines()) {
      member.setPaused(true);
      member.boot();
    }
    cluster.run(A_WHILE);
    SigningRecord copied = member(1).group().record();
    assertThat(copied.watermarks())
        .containsExactly(
            Map.entry(
                HeaderChain.OURS, new Watermark(44, BlockTimestamp.of("2025-01-01T00:00:22.000"))));
    assertThat(copied.safety().get(GroupMachine.KEY).lock().blockNum()).isEqualTo(43);
    assertThat(SignedBlock.unpack(copied.lastBlock()).blockNum()).isEqualTo(44);
  }

  @Test
  void theSafetyFileOfAnyMemberBindsTheGroup() {
    BlockTimestamp voted = HeaderChain.slotAt(cluster.world().now().plusSeconds(8));
    var elsewhere = new BlockRef(Digest.of(new byte[1]), voted, Digest.ZERO, 0, 0);
    member(2)
        .setSafetyFile(
            new FinalizerSafetyState(
                elsewhere, cluster.chain().genesis().ref(), BlockTimestamp.ZERO));
    Instant start = cluster.world().now();
    start();
    assertThat(cluster.chain().hasVoteAfter(start)).isFalse();
    cluster.runUntil(() -> cluster.chain().hasVoteAfter(start), Duration.ofSeconds(10));
    assertThat(cluster.chain().latestSlot()).isGreaterThan(voted);
  }
}
