package dev.nyala.chainbase;

import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The changes to one index in key order: a persistent B+tree, each node being a tree itself.
 *
 * <p>A write copies the nodes on its path, except those that its {@code owner} made, which it
 * changes in place. A writer freezes a tree by never using that owner again. A removal is a change
 * like any other, so entries leave only through {@link #after} or when a write is undone, and nodes
 * are never merged.
 */
abstract sealed class ChangeTree extends Changes {
  static final ChangeTree EMPTY = new Leaf(new Object(), new Change[0], new long[0], 0);

  private static final int WIDTH_MAX = 32;
  private static final int SPARE_ROOM = 4;

  private final Object owner;
  int size;

  /** The {@link KeyHeads} of a leaf's changes, or of a branch's bounds. */
  long[] heads;

  private ChangeTree(Object owner, long[] heads, int size) {
    this.heads = heads;
    this.owner = owner;
    this.size = size;
  }

  @Override
  abstract ChangeTree after(long revision);

  @Override
  final ChangeTree with(Change change, Object owner) {
    ChangeTree root = put(change, owner);
    if (root.size <= WIDTH_MAX) {
      return root;
    }
    Branch top =
        new Branch(
            owner, new Key[] {Key.EMPTY}, new ChangeTree[] {root}, KeyHeads.withRoomFor(1), 1);
    top.splitChild(0);
    return top;
  }

  @Override
  abstract ChangeTree without(Key key, Object owner);

  /** Like {@link #with}, but the returned node may be one too wide. */
  abstract ChangeTree put(Change change, Object owner);

  /** Moves the upper half of an owned node to a new one. */
  abstract ChangeTree splitOff();

  /** Returns the key that separates a node fresh from {@link #splitOff} from its neighbour. */
  abstract Key lowerBound();

  @SuppressWarnings("ReferenceEquality") // An owner is nothing but an identity.
  final boolean belongsTo(Object writer) {
    return owner == writer;
  }

  final Object owner() {
    return owner;
  }

  /** Keeps the heads below a position, and returns the rest. */
  final long[] splitHeads(int position) {
    long[] upper = KeyHeads.copyOfRange(heads, position, size);
    heads = KeyHeads.copyOfRange(heads, 0, position);
    return upper;
  }

  private static <T> T[] inserted(T[] array, int size, int position, T element) {
    T[] target = size < array.length ? array : Arrays.copyOf(array, size + SPARE_ROOM);
    System.arraycopy(array, position, target, position + 1, size - position);
    target[position] = element;
    return target;
  }

  private static void dropAt(@Nullable Object[] array, int size, int position) {
    System.arraycopy(array, position + 1, array, position, size - position - 1);
    array[size - 1] = null;
  }

  private static final class Leaf extends ChangeTree {
    private Change[] changes;

    Leaf(Object owner, Change[] changes, long[] heads, int size) {
      super(owner, heads, size);
      this.changes = changes;
    }

    @Override
    @Nullable Change get(Key key) {
      int position = countBelow(key);
      return isAt(position, key) ? changes[position] : null;
    }

    @Override
    @Nullable Change ceiling(Key key) {
      int position = countBelow(key);
      return position < size ? changes[position] : null;
    }

    @Override
    @Nullable Change lower(@Nullable Key end) {
      int count = end == null ? size : countBelow(end);
      return count > 0 ? changes[count - 1] : null;
    }

    @Override
    void forEach(Consumer<Change> action) {
      for (int i = 0; i < size; i++) {
        action.accept(changes[i]);
      }
    }

    @Override
    ChangeTree after(long revision) {
      Change[] kept = new Change[size];
      long[] keptHeads = KeyHeads.withRoomFor(size);
      int count = 0;
      for (int i = 0; i < size; i++) {
        if (changes[i].revision() > revision) {
          KeyHeads.copy(heads, i, keptHeads, count, 1);
          kept[count++] = changes[i];
        }
      }
      return count == size ? this : new Leaf(owner(), kept, keptHeads, count);
    }

    @Override
    ChangeTree put(Change change, Object owner) {
      Leaf leaf = ownedBy(owner);
      int position = countBelow(change.key());
      if (isAt(position, change.key())) {
        leaf.changes[position] = change;
      } else {
        leaf.heads = KeyHeads.inserted(leaf.heads, size, position, change.key(), SPARE_ROOM);
        leaf.changes = inserted(leaf.changes, leaf.size++, position, change);
      }
      return leaf;
    }

    @Override
    ChangeTree without(Key key, Object owner) {
      Leaf leaf = ownedBy(owner);
      int position = countBelow(key);
      dropAt(leaf.changes, size, position);
      KeyHeads.dropAt(leaf.heads, size, position);
      leaf.size--;
      return leaf;
    }

    @Override
    ChangeTree splitOff() {
      int half = size / 2;
      Leaf upper =
          new Leaf(owner(), Arrays.copyOfRange(changes, half, size), splitHeads(half), size - half);
      changes = Arrays.copyOf(changes, half);
      size = half;
      return upper;
    }

    @Override
    Key lowerBound() {
      return changes[0].key();
    }

    private Leaf ownedBy(Object owner) {
      if (belongsTo(owner)) {
        return this;
      }
      return new Leaf(
          owner, Arrays.copyOf(changes, size + 1), KeyHeads.copyOfRange(heads, 0, size + 1), size);
    }

    private boolean isAt(int position, Key key) {
      return position < size
          && KeyHeads.compare(heads, position, key) == 0
          && changes[position].key().equals(key);
    }

    private int countBelow(Key key) {
      int low = 0;
      int high = size;
      while (low < high) {
        int middle = (low + high) >>> 1;
        int order = KeyHeads.compare(heads, middle, key);
        if (order < 0 || (order == 0 && changes[middle].key().compareTo(key) < 0)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low;
    }
  }

  private static final class Branch extends ChangeTree {
    // Child i holds the keys from bounds[i] up to bounds[i + 1]; the first has no lower bound.
    // Copies of a branch share its heads, which are therefore never changed in place.
    private Key[] bounds;
    private ChangeTree[] children;

    Branch(Object owner, Key[] bounds, ChangeTree[] children, long[] heads, int size) {
      super(owner, heads, size);
      this.bounds = bounds;
      this.children = children;
    }

    @Override
    @Nullable Change get(Key key) {
      return children[childFor(key)].get(key);
    }

    @Override
    @Nullable Change ceiling(Key key) {
      int position = childFor(key);
      Change change = children[position].ceiling(key);
      return change != null || position + 1 == size ? change : children[position + 1].ceiling(key);
    }

    @Override
    @Nullable Change lower(@Nullable Key end) {
      int position = end == null ? size - 1 : childFor(end);
      Change change = children[position].lower(end);
      return change != null || position == 0 ? change : children[position - 1].lower(null);
    }

    @Override
    void forEach(Consumer<Change> action) {
      for (int i = 0; i < size; i++) {
        children[i].forEach(action);
      }
    }

    @Override
    ChangeTree after(long revision) {
      Branch kept =
          new Branch(owner(), new Key[size], new ChangeTree[size], KeyHeads.withRoomFor(size), 0);
      for (int i = 0; i < size; i++) {
        ChangeTree child = children[i].after(revision);
        if (child.size > 0) {
          KeyHeads.copy(heads, i, kept.heads, kept.size, 1);
          kept.bounds[kept.size] = bounds[i];
          kept.children[kept.size++] = child;
        }
      }
      return switch (kept.size) {
        case 0 -> EMPTY;
        case 1 -> kept.children[0];
        default -> kept;
      };
    }

    @Override
    ChangeTree put(Change change, Object owner) {
      Branch branch = ownedBy(owner);
      int position = childFor(change.key());
      ChangeTree child = children[position].put(change, owner);
      branch.children[position] = child;
      if (child.size > WIDTH_MAX) {
        branch.splitChild(position);
      }
      return branch;
    }

    @Override
    ChangeTree without(Key key, Object owner) {
      Branch branch = ownedBy(owner);
      int position = childFor(key);
      branch.children[position] = children[position].without(key, owner);
      if (branch.children[position].size == 0) {
        branch.heads = branch.heads.clone();
        KeyHeads.dropAt(branch.heads, size, position);
        dropAt(branch.bounds, size, position);
        dropAt(branch.children, size, position);
        branch.size--;
      }
      return branch.size == 1 ? branch.children[0] : branch;
    }

    void splitChild(int position) {
      ChangeTree upper = children[position].splitOff();
      heads = KeyHeads.inserted(heads.clone(), size, position + 1, upper.lowerBound(), 1);
      bounds = inserted(bounds, size, position + 1, upper.lowerBound());
      children = inserted(children, size, position + 1, upper);
      size++;
    }

    @Override
    ChangeTree splitOff() {
      int half = size / 2;
      Key[] upperBounds = Arrays.copyOfRange(bounds, half, size);
      Branch upper =
          new Branch(
              owner(),
              upperBounds,
              Arrays.copyOfRange(children, half, size),
              splitHeads(half),
              size - half);
      bounds = Arrays.copyOf(bounds, half);
      children = Arrays.copyOf(children, half);
      size = half;
      return upper;
    }

    @Override
    Key lowerBound() {
      return bounds[0];
    }

    private Branch ownedBy(Object owner) {
      return belongsTo(owner)
          ? this
          : new Branch(owner, bounds.clone(), children.clone(), heads, size);
    }

    private int childFor(Key key) {
      int low = 1;
      int high = size;
      while (low < high) {
        int middle = (low + high) >>> 1;
        int order = KeyHeads.compare(heads, middle, key);
        if (order < 0 || (order == 0 && bounds[middle].compareTo(key) <= 0)) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      return low - 1;
    }
  }
}
