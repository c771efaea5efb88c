package dev.nyala.chain.consensus.fork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.fork.ForkTree.Added;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.genesis.Genesis;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ForkTreeTest {
  private static final BlockState ROOT = BlockState.genesis(Genesis.defaults());

  private final ForkTree<String> tree = new ForkTree<>(ROOT, "");

  private static BlockState child(BlockState parent, int variant) {
    return child(parent, variant, 1);
  }

  /** Children of different variants are rivals. */
  private static BlockState child(BlockState parent, int variant, int slotsLater) {
    var time = new BlockTimestamp(parent.timestamp().slot() + slotsLater);
    var header =
        new BlockHeader(
            time,
            parent.scheduledProducer(time).producerName(),
            0,
            parent.id(),
            Digest.ZERO,
            new Digest(0, 0, 0, variant),
            0,
            Optional.empty(),
            List.of());
    return parent.next(
        new SignedBlock(header, Signature.K1.EMPTY, List.of(), List.of()), FeatureCatalog.DEFAULT);
  }

  private BlockState grow(BlockState from, int variant, int length) {
    BlockState tip = from;
    for (int i = 0; i < length; i++) {
      tip = child(tip, variant);
      tree.add(tip, "");
    }
    return tip;
  }

  @Test
  void theLongerBranchWinsAndTheRouteLeadsThroughTheCommonAncestor() {
    BlockState ours = grow(ROOT, 1, 2);
    BlockState theirs = child(ROOT, 2);
    assertThat(tree.add(theirs, "")).isEqualTo(Added.SIDE_BRANCH);
    assertThat(tree.add(theirs, "")).isEqualTo(Added.DUPLICATE);
    BlockState winner = grow(theirs, 2, 2);

    ForkSwitch<String> route = tree.route(ours.id(), tree.best().id());
    assertThat(route.undo()).extracting(ForkNode::id).containsExactly(ours.id(), ours.previous());
    assertThat(route.apply())
        .extracting(ForkNode::id)
        .containsExactly(theirs.id(), winner.previous(), winner.id());
  }

  @Test
  void aBadBlockTakesItsDescendantsAlongAndMayComeAgain() {
    BlockState parent = grow(ROOT, 1, 1);
    BlockState bad = grow(parent, 1, 1);
    grow(bad, 1, 2);
    tree.remove(bad.id());
    assertThat(tree.size()).isEqualTo(1);
    assertThat(tree.best().id()).isEqualTo(parent.id());
    assertThat(tree.add(bad, "")).isEqualTo(Added.EXTENDS_BEST);
  }

  @Test
  void aNewRootRulesOutEvenALongerFork() {
    BlockState kept = grow(ROOT, 1, 2);
    BlockState lost = grow(ROOT, 2, 5);
    tree.markValidated(kept);
    tree.advanceRoot(kept.id());
    assertThat(tree.size()).isZero();
    assertThat(tree.best()).isSameAs(tree.root());
    assertThatThrownBy(() -> tree.add(child(lost, 2), "")).hasMessageContaining("unknown");
  }

  @Test
  void everyAncestorIsFoundOnItsOwnBranchBeforeAndAfterTheRootMoves() {
    BlockState fork = grow(ROOT, 1, 100);
    grow(fork, 2, 300);
    Digest tip = grow(fork, 1, 200).id();
    List<ForkNode<String>> branch = tree.branch(tip);
    assertThat(branch).allMatch(node -> node.equals(tree.ancestor(tip, node.blockNum())));

    tree.markValidated(branch.get(70).state());
    tree.advanceRoot(branch.get(70).id());
    assertThat(branch.subList(0, 70)).allMatch(node -> tree.ancestor(tip, node.blockNum()) == null);
    assertThat(branch.subList(70, 300))
        .allMatch(node -> node.equals(tree.ancestor(tip, node.blockNum())));
  }

  @Test
  void aLongPartitionHeals() {
    int length = ForkTree.MAX_SURPLUS_BLOCKS + 10;
    BlockState ours = grow(ROOT, 1, 1);
    for (int i = 0; i < length; i++) {
      ours = child(ours, 1, 2);
      tree.add(ours, "");
    }
    BlockState theirs = grow(ROOT, 2, length + 2);
    assertThat(tree.best().id()).isEqualTo(theirs.id());
  }

  @Test
  void aFloodOfLosingBlocksIsRefusedAndTheBestBranchStillGrows() {
    BlockState best = grow(ROOT, 0, 2);
    for (int variant = 1; variant <= ForkTree.MAX_SURPLUS_BLOCKS; variant++) {
      grow(ROOT, variant, 1);
    }
    assertThatThrownBy(() -> tree.add(child(ROOT, -1), "")).hasMessageContaining("losing fork");
    assertThat(tree.add(child(best, 0), "")).isEqualTo(Added.EXTENDS_BEST);
  }
}
