package dev.nyala.chain.control;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.fork.ForkNode;
import dev.nyala.chain.consensus.fork.ForkTree;
import dev.nyala.protocol.Digest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fork tree behind a lock: workers add to it and readers look into it while the loop executes.
 */
final class ForkDatabase {
  /** The way from one block to another: what leaves the branch and what joins it, oldest first. */
  record Route(List<ForkEntry> undo, List<ForkEntry> apply) {}

  private final ForkTree<ForkBlock> tree;
  private final Deque<ForkEntry> unsaved = new ArrayDeque<>();
  private long unsavedBytes;

  ForkDatabase(BlockState root, ForkBlock candidate) {
    tree = new ForkTree<>(root, candidate);
  }

  /** Adds a received block; null if its parent is not in the tree. */
  synchronized ForkTree.@Nullable Added add(BlockState state, ForkBlock candidate) {
    if (tree.find(state.id()) != null) {
      return ForkTree.Added.DUPLICATE;
    }
    if (tree.find(state.previous()) == null) {
      return null;
    }
    ForkTree.Added added = tree.add(state, candidate);
    if (!candidate.isKnownFinal()) {
      unsaved.add(new ForkEntry(state, candidate));
      unsavedBytes += candidate.packedSize();
    }
    return added;
  }

  /** Adds a block that was built here and is in the journal already. False if the tree has it. */
  synchronized boolean addOwn(BlockState state, ForkBlock candidate) {
    return tree.add(state, candidate) != ForkTree.Added.DUPLICATE;
  }

  /** The received blocks that are still in the tree and were not taken before, parents first. */
  synchronized List<ForkEntry> takeUnsaved() {
    List<ForkEntry> taken = unsaved.stream().filter(link -> tree.find(link.id()) != null).toList();
    unsaved.clear();
    unsavedBytes = 0;
    return taken;
  }

  synchronized boolean hasTooManyUnsaved(BlockBodies bodies) {
    return bodies.areTooMany(unsaved.size(), unsavedBytes);
  }

  synchronized void markValidated(BlockState state) {
    tree.markValidated(state);
  }

  synchronized void remove(Digest id) {
    tree.remove(id);
  }

  synchronized void advanceRoot(ForkEntry root) {
    tree.advanceRoot(root.id());
    unsaved.removeIf(link -> link.blockNum() <= root.blockNum());
    unsavedBytes = unsaved.stream().mapToLong(link -> link.candidate().packedSize()).sum();
  }

  synchronized @Nullable BlockState state(Digest id) {
    var node = tree.find(id);
    return node == null ? null : node.state();
  }

  synchronized @Nullable ForkEntry find(Digest id) {
    var node = tree.find(id);
    return node == null ? null : link(node);
  }

  /** The block of this number on the branch that ends at the tip; null if the tree has none. */
  synchronized @Nullable ForkEntry ancestor(Digest tip, long blockNum) {
    var node = tree.ancestor(tip, blockNum);
    return node == null ? null : link(node);
  }

  /** Whether the block of this number on the tip's branch has been executed, or is final. */
  synchronized boolean isValidated(Digest tip, long blockNum) {
    if (tree.find(tip) == null) {
      return false;
    }
    var node = tree.ancestor(tip, blockNum);
    return blockNum <= tree.root().blockNum() || (node != null && node.isValidated());
  }

  synchronized boolean isOnBestBranch(BlockState state) {
    return tree.isOrDescendsFrom(tree.best().id(), state.id());
  }

  synchronized ForkEntry root() {
    return link(tree.root());
  }

  synchronized ForkEntry best() {
    return link(tree.best());
  }

  /** Where the head should be. */
  synchronized ForkEntry target(ReadMode mode) {
    var best = tree.best();
    boolean waitsForFinality = mode == ReadMode.IRREVERSIBLE && !best.value().isKnownFinal();
    return link(waitsForFinality ? tree.irreversibleFor(best.id()) : best);
  }

  /**
   * Whether the target is neither this block nor an ancestor. A producer's own blocks can rank
   * below their parent, and are not undone for that.
   */
  synchronized boolean isShortOfTarget(Digest head, ReadMode mode) {
    return !tree.isOrDescendsFrom(head, target(mode).id());
  }

  synchronized boolean hasSwitchedToSavanna() {
    return tree.hasSwitchedToSavanna();
  }

  synchronized Route routeToTarget(Digest head, ReadMode mode) {
    var route = tree.route(head, target(mode).id());
    return new Route(links(route.undo().reversed()), links(route.apply()));
  }

  /** The executed blocks after the root that are final when this one is the head, oldest first. */
  synchronized List<ForkEntry> finalBlocks(ForkEntry head, ReadMode mode) {
    boolean headIsFinal = mode == ReadMode.IRREVERSIBLE || head.candidate().isKnownFinal();
    return links(tree.branch(headIsFinal ? head.id() : tree.irreversibleFor(head.id()).id()));
  }

  private static List<ForkEntry> links(List<ForkNode<ForkBlock>> nodes) {
    return nodes.stream().map(ForkDatabase::link).toList();
  }

  private static ForkEntry link(ForkNode<ForkBlock> node) {
    return new ForkEntry(node.state(), node.value());
  }
}
