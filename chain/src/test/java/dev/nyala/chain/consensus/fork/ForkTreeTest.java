package dev.nyala.chain.consensus.fork;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.NextBlock;
import dev.nyala.chain.consensus.fork.ForkTree.Added;
import dev.nyala.protocol.Digest;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ForkTreeTest {
  private static final BlockState ROOT = NextBlock.GENESIS;

  private final ForkTree<String> tree = new ForkTree<>(ROOT, "");

  private static BlockState child(BlockState parent, int variant) {
    return child(parent, variant, 1);
  }

  /** Children of different variants are rivals. */
  private static BlockState child(BlockState parent, int variant, int slotsLater) {
    return NextBlock.after(parent).skipping(slotsLater - 1).variant(variant).build();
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
  void onlyAValidatedBlockBecomesTheRoot() {
    BlockState block = grow(ROOT, 1, 1);
    assertThat(tree.root().isValidated()).isTrue();
    assertThatThrownBy(() -> tree.advanceRoot(block.id()))
        .hasMessageContaining(block + " cannot be the root");
    assertThatThrownBy(() -> tree.advanceRoot(Digest.ZERO))
        .hasMessageContaining("not in the fork tree");
  }

  @Test
  void theRootCannotBeRemovedWhereverItHasMoved() {
    BlockState block = grow(ROOT, 1, 1);
    tree.markValidated(block);
    tree.advanceRoot(block.id());
    assertThatThrownBy(() -> tree.remove(block.id())).hasMessageContaining("the root");
  }

  @Test
  void aBlockKeepsItsOwnersValue() {
    BlockState block = child(ROOT, 1);
    tree.add(block, "body");
    assertThat(tree.find(block.id()).value()).isEqualTo("body");
    assertThat(tree.find(Digest.ZERO)).isNull();
  }

  @Test
  void aBlockDescendsFromItselfAndItsAncestorsOnly() {
    BlockState tip = grow(ROOT, 1, 2);
    BlockState rival = grow(ROOT, 2, 1);
    assertThat(Stream.of(tip.id(), tip.previous(), ROOT.id()))
        .allMatch(id -> tree.isOrDescendsFrom(tip.id(), id));
    assertThat(tree.isOrDescendsFrom(tip.id(), rival.id())).isFalse();
    assertThat(tree.isOrDescendsFrom(tip.previous(), tip.id())).isFalse();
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
