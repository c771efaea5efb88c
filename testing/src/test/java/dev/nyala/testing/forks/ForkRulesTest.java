package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.BlockFeed;
import dev.nyala.chain.control.BlockOrigin;
import dev.nyala.chain.control.BlockProduction;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Corners of fork choice and finality in which a node must do as nodeos does. */
class ForkRulesTest {
  private static final Tip FIRST = Tip.first();
  private static final Tip CRITICAL =
      FIRST.next(Actions.setFinalizers(Tip.OFFICERS)).until(BlockState::leadsToSavanna);

  /** The last block before a smaller schedule makes the irreversible number fall. */
  private static final Tip PEAK = peak();

  private static Tip peak() {
    Name absent = Tip.OFFICERS.getLast();
    Tip tip =
        FIRST
            .next(Actions.setProducers(Tip.OFFICERS))
            .until(state -> state.activeSchedule().version() == 1);
    tip = tip.next(Actions.setProducers(Tip.OFFICERS.subList(1, 4)));
    while (tip.state().activeSchedule().version() == 1) {
      tip = tip.nextWithout(absent);
    }
    return tip;
  }

  private static Tip fallen() {
    Tip fallen = PEAK.nextWithout(Tip.OFFICERS.getLast());
    assertThat(fallen.state().irreversibleNum()).isLessThan(PEAK.state().irreversibleNum());
    return fallen;
  }

  /** A Savanna block whose certificate would make its parent final. */
  private static Tip awaitingCertificate() {
    Tip parent = CRITICAL.next();
    return parent.next(0, parent.certificate(true));
  }

  @Test
  void theHeadWaitsWhileTheIrreversibleNumberIsBelowThatOfAnAncestor() {
    Tip fallen = fallen();
    var node = new Follower(fallen);
    assertThat(node.head()).isEqualTo(PEAK.state().id());

    Tip recovered = fallen.until(state -> state.irreversibleNum() >= PEAK.finalNum());
    node.follow(recovered);
    assertThat(node.head()).isEqualTo(recovered.state().id());
  }

  @Test
  void aNodeThatHasReachedTerminateAtBlockTakesNoLaterBlock() {
    var node =
        new Follower(
            FIRST.trunk().services(),
            ScriptedChain.newStorage(ChainDialect.STOCK),
            ReadMode.HEAD,
            FIRST.state().blockNum());
    node.follow(FIRST);
    SignedBlock later = FIRST.next().block();
    node.offer(later);
    assertThat(node.chain.knows(later.id())).isFalse();
  }

  @Test
  void aNodeThatLagsTakesNoBlockPastTerminateAtBlock() {
    Tip last = FIRST.next();
    var node =
        new Follower(
            FIRST.trunk().services(),
            ScriptedChain.newStorage(ChainDialect.STOCK),
            ReadMode.HEAD,
            last.state().blockNum());
    node.follow(FIRST);
    SignedBlock later = last.next().block();
    var _ = node.chain.receive(last.block());
    node.offer(later);
    assertThat(node.head()).isEqualTo(last.state().id());
    assertThat(node.chain.knows(later.id())).isFalse();
  }

  @Test
  void inIrreversibleModeItTakesBlocksOnlyUntilTheLastIsFinal() {
    long last = FIRST.state().blockNum() + 1;
    Tip finalizing = FIRST.until(state -> state.irreversibleNum() >= last);
    var node =
        new Follower(
            FIRST.trunk().services(),
            ScriptedChain.newStorage(ChainDialect.STOCK),
            ReadMode.IRREVERSIBLE,
            last);
    for (SignedBlock block : finalizing.blocks()) {
      var _ = node.chain.receive(block);
    }
    SignedBlock later = finalizing.next().block();
    node.offer(later);
    assertThat(node.head().blockNum()).isEqualTo(last);
    assertThat(node.chain.knows(later.id())).isFalse();
  }

  @Test
  void aReplayDoesNotWaitForTheIrreversibleNumber() {
    Tip fallen = fallen();
    var node = new Follower(FIRST);
    Iterator<SignedBlock> log = fallen.blocks().listIterator(FIRST.blocks().size());
    var replay =
        BlockFeed.applyAll(node.chain, () -> log.hasNext() ? log.next() : null, BlockOrigin.LOG);
    node.loop.runDue();
    assertThat(replay).isCompleted();
    assertThat(node.head()).isEqualTo(fallen.state().id());
  }

  /** As in nodeos, a replay trusts a certificate's signature unless it makes every check. */
  @ParameterizedTest
  @CsvSource({"LOG, true", "LOG_RECHECKED, false"})
  void aReplayVerifiesCertificatesOnlyWhenAskedTo(BlockOrigin origin, boolean passes) {
    Tip parent = awaitingCertificate();
    QcSignature votesForAnother = CRITICAL.next().certificate(true).activePolicySig();
    Tip forged =
        parent.next(
            0, new QuorumCertificate(parent.state().blockNum(), votesForAnother, Optional.empty()));
    var node = new Follower(FIRST);
    Iterator<SignedBlock> log = forged.blocks().listIterator(FIRST.blocks().size());
    var replay = BlockFeed.applyAll(node.chain, () -> log.hasNext() ? log.next() : null, origin);
    node.loop.runDue();
    assertThat(replay.isCompletedExceptionally()).isNotEqualTo(passes);
    assertThat(node.head().equals(forged.state().id())).isEqualTo(passes);
  }

  @Test
  void aProducerKeepsItsOwnBlockThoughTheIrreversibleNumberFalls() {
    BlockHeader header = fallen().block().header();
    var node = new Follower(PEAK);
    BlockProduction production = node.chain.production();
    production.start(
        header.timestamp(),
        header.confirmed(),
        List.of(),
        BlockMode.PRODUCING,
        ProducerPolicy.NONE);
    production.commit(
        production.sign((digest, _) -> List.of(TestKeys.of(header.producer()).sign(digest))));
    assertThat(production.hasBlocksToApply()).isFalse();
    node.loop.runDue();
    assertThat(node.head()).isEqualTo(header.id());
  }

  @Test
  void theCertificateOfABadForkCountsAtOnce() {
    Tip certified = awaitingCertificate();
    Tip head = certified.next();
    var node = new Follower(head);
    assertThat(node.offer(certified.next(1, certified.certificate(true)).spoiled()))
        .contains(ErrorCode.BLOCK_VALIDATE);
    assertThat(node.head()).isEqualTo(head.state().id());
    assertThat(node.irreversibleNum()).isEqualTo(certified.state().blockNum() - 1);
  }

  @Test
  void theCertificateOfABadChildCountsWithTheNextBlockThoughThatIsKnown() {
    Tip certified = awaitingCertificate();
    var node = new Follower(certified);
    long before = node.irreversibleNum();
    assertThat(node.offer(certified.next(0, certified.certificate(true)).spoiled())).isPresent();
    assertThat(node.irreversibleNum()).isEqualTo(before);

    assertThat(node.offer(certified.block())).isEmpty();
    assertThat(node.irreversibleNum())
        .isEqualTo(certified.state().blockNum() - 1)
        .isGreaterThan(before);
  }

  @Test
  void nothingBecomesFinalWhileAConflictingBlockIs() {
    Tip fork = awaitingCertificate();
    Tip ours = fork.next(20, null);
    Tip head = ours.next(0, ours.certificate(true));
    var node = new Follower(head);
    Tip theirs = fork.next();
    theirs = theirs.next(0, theirs.certificate(true));
    node.follow(theirs.next(0, theirs.certificate(true)));

    head = head.next(0, head.certificate(true));
    node.follow(head);
    assertThat(node.head()).isEqualTo(head.state().id());
    assertThat(head.state().irreversibleNum()).isEqualTo(ours.state().blockNum());
    assertThat(node.irreversibleNum()).isLessThan(ours.state().blockNum());
  }

  @Test
  void aKnownDposBlockIsUnlinkableOnceSavannaHasTakenOver() {
    assertThat(new Follower(FIRST).offer(FIRST.block())).isEmpty();
    assertThat(new Follower(CRITICAL).offer(CRITICAL.block())).contains(ErrorCode.UNLINKABLE_BLOCK);
  }

  @Test
  void theNewestBlockIsNeverShownWithoutTheFinalityThatItBrings() {
    var node = new Follower(FIRST);
    var shown = new ArrayList<Long>();
    node.chain.subscribe(
        new ChainListener() {
          @Override
          public void onBlockApplied(AppliedBlock block) {
            shown.add(node.irreversibleNum());
          }
        });
    Tip next = FIRST.next();
    node.follow(next);
    assertThat(next.finalNum()).isGreaterThan(FIRST.finalNum());
    assertThat(shown).containsExactly(next.finalNum());
  }

  @Test
  void anErrorOfAListenerIsNoVerdictOnTheBlock() {
    var node = new Follower(FIRST);
    node.chain.subscribe(
        new ChainListener() {
          @Override
          public void onBlockApplied(AppliedBlock block) {
            throw ErrorCode.ASSERT.because("the listener is broken");
          }
        });
    SignedBlock block = FIRST.next().block();
    assertThatThrownBy(() -> node.offer(block)).hasMessageContaining("the listener is broken");
    assertThat(node.chain.knows(block.id())).isTrue();
  }
}
