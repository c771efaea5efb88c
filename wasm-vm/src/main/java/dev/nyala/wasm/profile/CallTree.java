package dev.nyala.wasm.profile;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.TreeMap;

/** A function as it was reached by one path of calls, with what it did there. Not thread-safe. */
public final class CallTree {
  /** What a node stands for. */
  public enum Kind {
    /** Whatever the embedder puts above a module's functions, such as an action. */
    GROUP,
    FUNCTION,
    HOST_FUNCTION
  }

  /**
   * What tells a node from its siblings.
   *
   * @param owner whose code it is, in the embedder's words
   */
  public record Label(Kind kind, String owner, String name) implements Comparable<Label> {
    private static final Comparator<Label> ORDER =
        Comparator.comparing(Label::name).thenComparing(Label::owner).thenComparing(Label::kind);

    @Override
    public int compareTo(Label other) {
      return ORDER.compare(this, other);
    }
  }

  private final Label label;
  private final SortedMap<Label, CallTree> children = new TreeMap<>();
  long calls;
  long instructions;

  public CallTree(Label label) {
    this.label = label;
  }

  public Label label() {
    return label;
  }

  public long calls() {
    return calls;
  }

  /** Those of the function itself, without its callees'. */
  public long instructions() {
    return instructions;
  }

  /** In the order of their names. */
  public Collection<CallTree> children() {
    return Collections.unmodifiableCollection(children.values());
  }

  /**
   * Adds a tree's counts to the child with its label.
   *
   * @param room how many nodes may be made. Beyond that, a path's instructions go to its last node.
   * @return the room that is left
   */
  public int add(CallTree tree, int room) {
    CallTree child = children.get(tree.label);
    int left = room;
    if (child == null && left == 0) {
      instructions += tree.total();
      return 0;
    }
    if (child == null) {
      child = child(tree.label);
      left--;
    }
    child.calls += tree.calls;
    child.instructions += tree.instructions;
    for (CallTree callee : tree.children.values()) {
      left = child.add(callee, left);
    }
    return left;
  }

  /** Its instructions with its callees'. */
  public long total() {
    long total = instructions;
    for (CallTree child : children.values()) {
      total += child.total();
    }
    return total;
  }

  CallTree child(Label childLabel) {
    return children.computeIfAbsent(childLabel, CallTree::new);
  }
}
