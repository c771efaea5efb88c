package dev.nyala.protocol.block;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The edits that turn one list into another.
 *
 * @param removeIndexes ascending positions in the old list
 * @param insertIndexes new elements, by ascending position in the new list
 */
public record OrderedDiff<T extends Packable>(
    List<Integer> removeIndexes, List<Insertion<T>> insertIndexes) implements Packable {

  private static final int MAX_LIST_SIZE = 1 << 16;

  /** An element and its position in the new list. */
  public record Insertion<T>(int index, T value) {}

  public OrderedDiff {
    removeIndexes = List.copyOf(removeIndexes);
    insertIndexes = List.copyOf(insertIndexes);
  }

  public static <T extends Packable> OrderedDiff<T> read(
      ByteReader in, Function<ByteReader, T> element) {
    return new OrderedDiff<>(
        in.readList(ByteReader::readUint16),
        in.readList(entry -> new Insertion<>(entry.readUint16(), element.apply(entry))));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(removeIndexes, ByteWriter::writeUint16);
    out.writeList(insertIndexes, (to, entry) -> to.writeUint16(entry.index()).write(entry.value()));
  }

  /**
   * The diff that nodeos would make. It looks one element ahead and is not always the shortest, but
   * block ids cover it, so no other will do.
   */
  public static <T extends Packable> OrderedDiff<T> between(List<T> source, List<T> target) {
    if (Math.max(source.size(), target.size()) > MAX_LIST_SIZE) {
      throw ErrorCode.ASSERT.because("a policy may have at most " + MAX_LIST_SIZE + " members");
    }
    var removals = new ArrayList<Integer>();
    var insertions = new ArrayList<Insertion<T>>();
    int from = 0;
    int to = 0;
    while (from < source.size() || to < target.size()) {
      if (match(source, from, target, to)) {
        from++;
        to++;
        continue;
      }
      boolean bothLeft = from < source.size() && to < target.size();
      boolean bothLast = from == source.size() - 1 && to == target.size() - 1;
      boolean replace = bothLeft && (bothLast || match(source, from + 1, target, to + 1));
      boolean insert = replace || from == source.size() || match(source, from, target, to + 1);
      if (replace || !insert) {
        removals.add(from++);
      }
      if (insert) {
        insertions.add(new Insertion<>(to, target.get(to)));
        to++;
      }
    }
    return new OrderedDiff<>(removals, insertions);
  }

  private static <T> boolean match(List<T> source, int from, List<T> target, int to) {
    return from < source.size() && to < target.size() && source.get(from).equals(target.get(to));
  }

  /** Refuses indexes that do not ascend or lie outside the list. */
  public List<T> applyTo(List<T> source) {
    var kept = new ArrayList<T>(source.size());
    int next = 0;
    for (int index : removeIndexes) {
      requireWithin(index, next, source.size() - 1);
      kept.addAll(source.subList(next, index));
      next = index + 1;
    }
    kept.addAll(source.subList(next, source.size()));

    var result = new ArrayList<T>(kept.size() + insertIndexes.size());
    int taken = 0;
    for (Insertion<T> insertion : insertIndexes) {
      requireWithin(insertion.index(), result.size(), result.size() + kept.size() - taken);
      while (result.size() < insertion.index()) {
        result.add(kept.get(taken++));
      }
      result.add(insertion.value());
    }
    result.addAll(kept.subList(taken, kept.size()));
    return List.copyOf(result);
  }

  private static void requireWithin(int index, int lowest, int highest) {
    if (index < lowest || index > highest) {
      throw ErrorCode.ASSERT.because(
          "a policy diff has index " + index + " where " + lowest + " to " + highest + " fit");
    }
  }
}
