package dev.nyala.chain.consensus.fork;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The last irreversible block and all known blocks that descend from it. One tree serves DPoS,
 * Savanna and the switch between them.
 *
 * @param <T> what the owner keeps with each block
 */
public final class ForkTree<T> {
  /**
   * Honest producers sign one block for each slot, on all branches together, however long they are
   * cut off from each other. The tree holds this many more.
   */
  public static final int MAX_SURPLUS_BLOCKS = 4096;

  /** How a new block relates to the best one. */
  public enum Added {
    DUPLICATE,
    SIDE_BRANCH,
    EXTENDS_BEST,
    BETTER_FORK
  }

  private final Map<Digest, ForkNode<T>> byId = new HashMap<>();

  /** The blocks that could be the best: all but the root and those that a child outranks. */
  private final NavigableSet<ForkNode<T>> contenders =
      new TreeSet<>((one, other) -> ForkChoice.compare(one.state(), other.state()));

  private ForkNode<T> root;
  private boolean switchedToSavanna;

  /** The newest block that any certificate has made final, though maybe not executed here yet. */
  private Digest finalId = Digest.ZERO;

  public ForkTree(BlockState rootState, T value) {
    root = new ForkNode<>(rootState, value, null, null);
    byId.put(root.id(), root);
    switchedToSavanna = rootState.leadsToSavanna();
  }

  public ForkNode<T> root() {
    return root;
  }

  /** The block that should be the head; the root if there is no other block. */
  public ForkNode<T> best() {
    return contenders.isEmpty() ? root : contenders.getLast();
  }

  /** The block with this id, which may be the root. */
  public @Nullable ForkNode<T> find(Digest id) {
    return byId.get(id);
  }

  /** The number of blocks, not counting the root. */
  int size() {
    return byId.size() - 1;
  }

  /**
   * Adds a block whose signatures and certificate have been verified.
   *
   * @throws ChainException if the block has no place in the tree
   */
  public Added add(BlockState state, T value) {
    if (byId.containsKey(state.id())) {
      return Added.DUPLICATE;
    }
    ForkNode<T> parent = linkableParent(state);
    ForkNode<T> best = best();
    boolean better = contenders.isEmpty() || outranks(state, best);
    if (!better) {
      requireRoomFor(state);
    }
    // Clearing the lowest bit gives shortcuts of every length, so that a search is logarithmic.
    ForkNode<T> far = ancestor(parent.id(), state.blockNum() & (state.blockNum() - 1));
    var node = new ForkNode<>(state, value, parent, far == null ? null : far.id());
    byId.put(node.id(), node);
    parent.children.add(node);
    if (outranks(state, parent)) {
      contenders.remove(parent);
    }
    contenders.add(node);
    noteFinality(state);
    if (!better) {
      return Added.SIDE_BRANCH;
    }
    return parent.id().equals(best.id()) ? Added.EXTENDS_BEST : Added.BETTER_FORK;
  }

  /**
   * Records that a block has been executed. The first such block that leads to Savanna settles the
   * transition: all other DPoS branches go.
   */
  public void markValidated(BlockState validated) {
    ForkNode<T> node = require(validated.id());
    node.validate(validated);
    if (!switchedToSavanna && validated.leadsToSavanna()) {
      switchedToSavanna = true;
      keepOnlyBranchOf(node);
    }
  }

  /**
   * Removes a bad block with all that was built on it. The id is not banned: a different block can
   * have the same.
   */
  public void remove(Digest id) {
    ForkNode<T> node = byId.get(id);
    if (node == null) {
      return;
    }
    ForkNode<T> parent = Objects.requireNonNull(node.parent(), "the root cannot be removed");
    subtree(node).forEach(this::forget);
    parent.children.remove(node);
    if (parent.parent() != null) {
      contenders.add(parent);
    }
  }

  /** Whether DPoS blocks are a thing of the past, so that none can join any more. */
  public boolean hasSwitchedToSavanna() {
    return switchedToSavanna;
  }

  /** The newest irreversible block that is {@code headId} or an ancestor; at least the root. */
  public ForkNode<T> irreversibleFor(Digest headId) {
    ForkNode<T> head = require(headId);
    long num = head.state().irreversibleNum();
    // A certificate counts even if the block that carried it proved bad, or lies on another branch.
    ForkNode<T> certified = byId.get(finalId);
    boolean goesByVotes = head.state() instanceof SavannaState;
    if (certified != null && (goesByVotes || certified.blockNum() > num)) {
      if (isOrDescendsFrom(headId, finalId)) {
        return certified;
      }
      if (isOrDescendsFrom(finalId, headId)) {
        return head;
      }
    }
    // If the votes have made another branch final, nothing becomes final on this one.
    ForkNode<T> proven = !goesByVotes && num > root.blockNum() ? ancestor(headId, num) : null;
    return proven == null ? root : proven;
  }

  /** Makes a validated block the root, and drops the forks that this rules out. */
  public void advanceRoot(Digest id) {
    ForkNode<T> newRoot = require(id);
    if (!newRoot.isValidated()) {
      throw new IllegalStateException(newRoot + " cannot be the root before it is validated");
    }
    keepOnlyBranchOf(newRoot);
    for (ForkNode<T> old = newRoot.parent(); old != null; old = old.parent()) {
      forget(old);
    }
    contenders.remove(newRoot);
    newRoot.becomeRoot();
    root = newRoot;
  }

  /** The blocks after the root up to {@code id}, oldest first. */
  public List<ForkNode<T>> branch(Digest id) {
    return route(root.id(), id).apply();
  }

  /** The block with this number on the branch of {@code id}, the root included. */
  public @Nullable ForkNode<T> ancestor(Digest id, long blockNum) {
    ForkNode<T> node = blockNum < root.blockNum() ? null : byId.get(id);
    while (node != null && node.blockNum() > blockNum) {
      Digest shortcut = node.shortcut;
      node =
          shortcut != null && shortcut.blockNum() >= blockNum ? byId.get(shortcut) : node.parent();
    }
    return node != null && node.blockNum() == blockNum ? node : null;
  }

  /** Whether both blocks are in the tree, and the second is the first or one of its ancestors. */
  public boolean isOrDescendsFrom(Digest id, Digest ancestorId) {
    ForkNode<T> ancestor = ancestor(id, ancestorId.blockNum());
    return ancestor != null && ancestor.id().equals(ancestorId);
  }

  public ForkSwitch<T> route(Digest fromId, Digest toId) {
    var undo = new ArrayList<ForkNode<T>>();
    var apply = new ArrayList<ForkNode<T>>();
    ForkNode<T> from = require(fromId);
    ForkNode<T> to = require(toId);
    while (!from.id().equals(to.id())) {
      if (from.blockNum() >= to.blockNum()) {
        undo.add(from);
        from = Objects.requireNonNull(from.parent());
      } else {
        apply.add(to);
        to = Objects.requireNonNull(to.parent());
      }
    }
    Collections.reverse(apply);
    return new ForkSwitch<>(undo, apply);
  }

  private ForkNode<T> linkableParent(BlockState state) {
    ForkNode<T> parent = byId.get(state.previous());
    if (parent == null) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          state + " follows " + state.previous() + ", which is unknown or no longer reversible");
    }
    boolean savanna = state instanceof SavannaState;
    if (switchedToSavanna && !savanna) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          state + " is a DPoS block, and Savanna has taken over");
    }
    if (savanna && !switchedToSavanna && !parent.state().leadsToSavanna()) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          state + " is a Savanna block, and the transition is not over");
    }
    return parent;
  }

  private boolean outranks(BlockState state, ForkNode<T> other) {
    return ForkChoice.compare(state, other.state()) > 0;
  }

  private void requireRoomFor(BlockState loser) {
    long lastSlot = Math.max(loser.timestamp().slot(), best().state().timestamp().slot());
    long slots = lastSlot - root.state().timestamp().slot();
    if (size() >= slots + MAX_SURPLUS_BLOCKS) {
      throw ErrorCode.UNLINKABLE_BLOCK.because(
          "%s is on a losing fork, and %d blocks are held already for %d slots"
              .formatted(loser, size(), slots));
    }
  }

  private void forget(ForkNode<T> node) {
    byId.remove(node.id());
    contenders.remove(node);
  }

  private void noteFinality(BlockState state) {
    if (state instanceof SavannaState savanna && savanna.irreversibleNum() > finalId.blockNum()) {
      finalId = savanna.core().ref(savanna.irreversibleNum()).blockId();
    }
  }

  /** Removes all blocks that are neither ancestors nor descendants of {@code tip}. */
  private void keepOnlyBranchOf(ForkNode<T> tip) {
    ForkNode<T> kept = tip;
    for (ForkNode<T> parent = tip.parent(); parent != null; parent = parent.parent()) {
      if (parent.children.size() > 1) {
        for (ForkNode<T> sibling : List.copyOf(parent.children)) {
          if (!sibling.id().equals(kept.id())) {
            remove(sibling.id());
          }
        }
      }
      kept = parent;
    }
  }

  private List<ForkNode<T>> subtree(ForkNode<T> top) {
    var found = new ArrayList<ForkNode<T>>();
    found.add(top);
    for (int i = 0; i < found.size(); i++) {
      found.addAll(found.get(i).children);
    }
    return found;
  }

  private ForkNode<T> require(Digest id) {
    ForkNode<T> node = byId.get(id);
    if (node == null) {
      throw new IllegalArgumentException("block " + id + " is not in the fork tree");
    }
    return node;
  }
}
