package dev.nyala.chain.consensus.fork;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A block in a {@link ForkTree}, with whatever its owner keeps beside it. */
public final class ForkNode<T> {
  final List<ForkNode<T>> children = new ArrayList<>(1);

  /** An ancestor far back, by id so as not to keep it alive; null if there is none to skip to. */
  final @Nullable Digest shortcut;

  private final T value;
  private BlockState state;
  private @Nullable ForkNode<T> parent;
  private boolean validated;

  ForkNode(BlockState state, T value, @Nullable ForkNode<T> parent, @Nullable Digest shortcut) {
    this.shortcut = shortcut;
    this.state = state;
    this.value = value;
    this.parent = parent;
    validated = parent == null;
  }

  /** The block's state: the validated one, once {@link #isValidated}. */
  public BlockState state() {
    return state;
  }

  public T value() {
    return value;
  }

  public Digest id() {
    return state.id();
  }

  public long blockNum() {
    return state.blockNum();
  }

  /** Null for the root. */
  @Nullable ForkNode<T> parent() {
    return parent;
  }

  /** Whether the block has been executed with success, now or before a fork switch. */
  public boolean isValidated() {
    return validated;
  }

  @Override
  public String toString() {
    return state.toString();
  }

  void validate(BlockState validatedState) {
    state = validatedState;
    validated = true;
  }

  void becomeRoot() {
    parent = null;
  }
}
