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

  ForkDatabase(BlockState root, ForkBlock contents) {
    tree = new ForkTree<>(root, contents);
  }

  /** Adds a received block; null if its parent is not in the tree. */
  synchronized ForkTree.@Nullable Added add(BlockState state, ForkBlock contents) {
    if (tree.find(state.id()) != null) {
      return ForkTree.Added.DUPLICATE;
    }
    if (tree.find(state.previous()) == null) {
      return null;
    }
    ForkTree.Added added = tree.add(state, contents);
    if (!contents.isKnownFinal()) {
      unsaved.add(new ForkEntry(state, contents));
      unsavedBytes += contents.packedSize();
    }
    return added;
  }

  /** Adds a block that was built here and is in the journal already. False if the tree has it. */
  synchronized boolean addOwn(BlockState state, ForkBlock contents) {
    return tree.add(state, contents) != ForkTree.Added.DUPLICATE;
  }

  /** The received blocks that are still in the tree and were not taken before, parents first. */
  synchronized List<ForkEntry> takeUnsaved() {
    List<ForkEntry> taken =
        unsaved.stream().filter(entry -> tree.find(entry.id()) != null).toList();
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
    unsaved.removeIf(entry -> entry.blockNum() <= root.blockNum());
    unsavedBytes = unsaved.stream().mapToLong(entry -> entry.contents().packedSize()).sum();
  }

  synchronized @Nullable BlockState state(Digest id) {
    var node = tree.find(id);
    return node == null ? null : node.state();
  }

  synchronized @Nullable ForkEntry find(Digest id) {
    var node = tree.find(id);
    return node == null ? null : entryOf(node);
  }

  /** The block of this number on the branch that ends at the tip; null if the tree has none. */
  synchronized @Nullable ForkEntry ancestor(Digest tip, long blockNum) {
    var node = tree.ancestor(tip, blockNum);
    return node == null ? null : entryOf(node);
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
    return entryOf(tree.root());
  }

  synchronized ForkEntry best() {
    return entryOf(tree.best());
  }

  /** Where the head should be. */
  synchronized ForkEntry target(ReadMode mode) {
    var best = tree.best();
    boolean waitsForFinality = mode == ReadMode.IRREVERSIBLE && !best.value().isKnownFinal();
    return entryOf(waitsForFinality ? tree.irreversibleFor(best.id()) : best);
  }

  /**
   * Whether the head has to move. It stays if the target is one of its ancestors: under DPoS a
   * block of our own can rank below its parent, and is not undone for that.
   */
  synchronized boolean isShortOfTarget(Digest head, ReadMode mode) {
    return !tree.isOrDescendsFrom(head, target(mode).id());
  }

  synchronized boolean hasSwitchedToSavanna() {
    return tree.hasSwitchedToSavanna();
  }

  synchronized Route routeToTarget(Digest head, ReadMode mode) {
    var route = tree.route(head, target(mode).id());
    return new Route(entriesOf(route.undo().reversed()), entriesOf(route.apply()));
  }

  /** The executed blocks after the root that are final when this one is the head, oldest first. */
  synchronized List<ForkEntry> finalBlocks(ForkEntry head, ReadMode mode) {
    boolean headIsFinal = mode == ReadMode.IRREVERSIBLE || head.contents().isKnownFinal();
    return entriesOf(tree.branch(headIsFinal ? head.id() : tree.irreversibleFor(head.id()).id()));
  }

  private static List<ForkEntry> entriesOf(List<ForkNode<ForkBlock>> nodes) {
    return nodes.stream().map(ForkDatabase::entryOf).toList();
  }

  private static ForkEntry entryOf(ForkNode<ForkBlock> node) {
    return new ForkEntry(node.state(), node.value());
  }
}
