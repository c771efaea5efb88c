package dev.nyala.failover.log;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * All that Raft asks a member to remember.
 *
 * @param votedFor the member that got this one's vote in that term; empty if none did
 * @param snapshot the state after the entry {@code snapshotIndex}, with that entry's term
 * @param entries those after the snapshot
 */
record LogContents(
    int term, String votedFor, long snapshotIndex, Entry snapshot, List<Entry> entries)
    implements Packable {
  static final LogContents EMPTY = new LogContents(0, "", 0, new Entry(0, Bytes.EMPTY), List.of());

  /** Raft's order of logs. The greatest of a majority holds every committed entry. */
  static final Comparator<LogContents> BY_PROGRESS =
      Comparator.comparingInt(LogContents::lastTerm).thenComparingLong(LogContents::lastIndex);

  record Entry(int term, Bytes data) implements Packable {
    static Entry read(ByteReader in) {
      return new Entry(in.readInt32(), in.readBytes());
    }

    @Override
    public void write(ByteWriter out) {
      out.writeInt32(term).writeBytes(data);
    }
  }

  static LogContents read(ByteReader in) {
    return new LogContents(
        in.readInt32(), in.readString(), in.readInt64(), Entry.read(in), in.readList(Entry::read));
  }

  @Override
  public void write(ByteWriter out) {
    out.writeInt32(term).writeString(votedFor).writeInt64(snapshotIndex);
    out.write(snapshot).writeList(entries);
  }

  long lastIndex() {
    return snapshotIndex + entries.size();
  }

  private int lastTerm() {
    return (entries.isEmpty() ? snapshot : entries.getLast()).term();
  }

  List<Entry> entriesAfter(long index) {
    return entries.subList(countThrough(index), entries.size());
  }

  LogContents withVote(int newTerm, String member) {
    return new LogContents(newTerm, member, snapshotIndex, snapshot, entries);
  }

  /** Puts these in place of all the entries after an index. */
  LogContents withEntriesAfter(long index, List<Entry> added) {
    var all = new ArrayList<>(entries.subList(0, countThrough(index)));
    all.addAll(added);
    return new LogContents(term, votedFor, snapshotIndex, snapshot, all);
  }

  /** The later entries stay only if they follow the entry that the snapshot ends with. */
  LogContents withSnapshot(long index, Entry state) {
    boolean continues =
        index > snapshotIndex
            && index <= lastIndex()
            && entries.get(countThrough(index) - 1).term() == state.term();
    return new LogContents(
        term, votedFor, index, state, continues ? List.copyOf(entriesAfter(index)) : List.of());
  }

  private int countThrough(long index) {
    return Math.clamp(index - snapshotIndex, 0, entries.size());
  }
}
