package dev.nyala.chain.consensus.fork;

import static dev.nyala.chain.consensus.NextBlock.GENESIS;
import static dev.nyala.chain.consensus.NextBlock.after;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.Policies;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.protocol.block.FinalizerPolicy;
import org.junit.jupiter.api.Test;

/** Which block a fork tree holds to be irreversible, under each protocol and between them. */
class IrreversibilityTest {
  private static final FinalizerPolicy POLICY = Policies.of(1, 1, 0);
  private static final SavannaState FIRST = NextBlock.firstUnder(POLICY);

  private ForkTree<String> tree = new ForkTree<>(GENESIS, "");

  private BlockState add(NextBlock next) {
    BlockState block = next.build();
    tree.add(block, "");
    return block;
  }

  private BlockState certify(BlockState parent) {
    return add(after(parent).certifying(parent, true));
  }

  private BlockState irreversibleFor(BlockState head) {
    return tree.irreversibleFor(head.id()).state();
  }

  @Test
  void underDposEachHeadProvesItsOwnIrreversibleBlock() {
    BlockState second = add(after(GENESIS));
    BlockState third = add(after(second));
    BlockState fourth = add(after(third));
    assertThat(irreversibleFor(second)).isSameAs(GENESIS);
    assertThat(irreversibleFor(third)).isSameAs(second);
    assertThat(irreversibleFor(fourth)).isSameAs(third);
  }

  @Test
  void underSavannaABlockIsFinalOnceItsCertifiedChildHasAStrongCertificate() {
    tree = new ForkTree<>(FIRST, "");
    BlockState second = add(after(FIRST));
    BlockState third = certify(second);
    BlockState weak = add(after(third).certifying(third, false));
    assertThat(irreversibleFor(weak)).isSameAs(FIRST);
    assertThat(irreversibleFor(add(after(weak).certifying(third, true)))).isSameAs(second);
  }

  @Test
  void aCertificateStillCountsWhenTheBlockThatCarriedItProvesBad() {
    tree = new ForkTree<>(FIRST, "");
    BlockState second = add(after(FIRST));
    BlockState third = certify(second);
    tree.remove(certify(third).id());
    assertThat(irreversibleFor(third)).isSameAs(second);
  }

  @Test
  void aHeadThatLagsBehindTheFinalBlockIsFinalItself() {
    tree = new ForkTree<>(FIRST, "");
    BlockState second = add(after(FIRST));
    certify(certify(certify(second)));
    assertThat(irreversibleFor(second)).isSameAs(second);
  }

  @Test
  void nothingBecomesFinalOnABranchThatTheVotesHaveLeft() {
    tree = new ForkTree<>(FIRST, "");
    BlockState winner = certify(certify(add(after(FIRST))));
    BlockState rival = certify(certify(add(after(FIRST).variant(1))));
    assertThat(irreversibleFor(winner).blockNum()).isEqualTo(2);
    assertThat(irreversibleFor(rival)).isSameAs(FIRST);
  }

  @Test
  void duringTheTransitionOnlyVotesMakeBlocksFinalBeyondItsFirst() {
    BlockState first = add(after(add(after(GENESIS))).proposing(POLICY));
    BlockState critical = add(after(first));
    assertThat(irreversibleFor(critical)).isSameAs(first);
    BlockState proper = add(after(critical));
    assertThat(irreversibleFor(critical)).isSameAs(first);
    certify(certify(proper));
    assertThat(irreversibleFor(critical)).isSameAs(critical);
  }

  @Test
  void executingTheCriticalBlockEndsDpos() {
    BlockState second = add(after(GENESIS));
    BlockState rival = add(after(second));
    BlockState first = add(after(second).proposing(POLICY));
    BlockState critical = add(after(first));
    tree.markValidated(first);
    assertThat(tree.hasSwitchedToSavanna()).isFalse();
    assertThat(tree.find(rival.id())).isNotNull();

    tree.markValidated(critical);
    assertThat(tree.hasSwitchedToSavanna()).isTrue();
    assertThat(tree.find(rival.id())).isNull();
    assertThatThrownBy(() -> tree.add(rival, "")).hasMessageContaining("Savanna has taken over");
  }

  @Test
  void noSavannaBlockMayComeBeforeTheCriticalBlock() {
    BlockState first = add(after(add(after(GENESIS))).proposing(POLICY));
    assertThatThrownBy(() -> add(after(first.finality())))
        .hasMessageContaining("the transition is not over");
  }

  @Test
  void executingASavannaBlockRulesOutNoFork() {
    tree = new ForkTree<>(FIRST, "");
    BlockState rival = add(after(FIRST).variant(1));
    tree.markValidated(add(after(FIRST)));
    assertThat(tree.find(rival.id())).isNotNull();
  }
}
