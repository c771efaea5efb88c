package dev.nyala.blocklog;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that a restart needs and the block log lacks, of every fork, parents first. It is a
 * run of files that are only appended to, and deleted when all their blocks are old. Thread-safe.
 */
public final class ReversibleJournal implements AutoCloseable {
  private static final long SEGMENT_BYTES = 8 << 20;
  private static final Pattern SEGMENT_NAME = Pattern.compile("journal-(\\d{12})\\.dat");

  private static final class Segment {
    final Path path;
    long lowestBlock = Long.MAX_VALUE;
    long highestBlock;
    long lastSlot;

    Segment(Path path) {
      this.path = path;
    }
  }

  /** Where a block's record is, and whose slot it fills. */
  private record Place(
      Segment segment, long position, int checksum, Name producer, BlockTimestamp slot) {
    static Place of(Segment segment, long position, BlockHeader header, Bytes block) {
      return new Place(
          segment, position, JournalSegment.checksum(block), header.producer(), header.timestamp());
    }
  }

  private final Path folder;
  private final Digest chainId;
  private final Deque<Segment> segments = new ArrayDeque<>();
  private final Map<Digest, Place> places = new HashMap<>();
  private long nextNumber;

  /** The last segment, if this run began it: an older one may end in a torn record. */
  private @Nullable PositionalFile open;

  private boolean unsynced;

  private ReversibleJournal(Path folder, Digest chainId) {
    this.folder = folder;
    this.chainId = chainId;
  }

  public static ReversibleJournal open(Path folder, Digest chainId) {
    var journal = new ReversibleJournal(folder, chainId);
    StorageException.running(folder, journal::findSegments);
    return journal;
  }

  private void findSegments() throws IOException {
    Files.createDirectories(folder);
    for (Path file : DurableFiles.list(folder)) {
      Matcher name = SEGMENT_NAME.matcher(String.valueOf(file.getFileName()));
      if (name.matches()) {
        var segment = new Segment(file);
        long position = JournalSegment.HEADER_SIZE;
        for (Bytes block : JournalSegment.read(file, chainId)) {
          note(segment, position, BlockHeader.read(new ByteReader(block)), block);
          position += JournalSegment.PREFIX_SIZE + block.size();
        }
        segments.add(segment);
        nextNumber = Long.parseLong(name.group(1)) + 1;
        // A killed process may have left these blocks unsynced, and they will not be written again.
        try (var channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
          channel.force(false);
        }
      }
    }
  }

  private void note(Segment segment, long position, BlockHeader header, Bytes block) {
    Digest id = header.id();
    places.put(id, Place.of(segment, position, header, block));
    segment.lowestBlock = Math.min(segment.lowestBlock, id.blockNum());
    segment.highestBlock = Math.max(segment.highestBlock, id.blockNum());
    segment.lastSlot = Math.max(segment.lastSlot, header.timestamp().slot());
  }

  /** The slots of a producer's blocks, on any fork, even a dead one. */
  public synchronized List<BlockTimestamp> slotsOf(Name producer) {
    return places.values().stream()
        .filter(place -> place.producer().equals(producer))
        .map(Place::slot)
        .toList();
  }

  /** A block as it was last appended; null if it never was, or has been dropped. */
  public synchronized @Nullable Bytes packed(Digest id) {
    Place place = places.get(id);
    if (place == null) {
      return null;
    }
    Path file = place.segment().path;
    return StorageException.getting(file, () -> JournalSegment.readAt(file, place.position()));
  }

  /** Gives a journal that is not open to a chain that has changed its id. */
  public static void reassign(Path folder, Digest chainId) {
    for (Path file : StorageException.getting(folder, () -> DurableFiles.list(folder))) {
      if (SEGMENT_NAME.matcher(String.valueOf(file.getFileName())).matches()) {
        StorageException.running(
            file, () -> DurableFiles.overwriteStart(file, JournalSegment.header(chainId)));
      }
    }
  }

  /** The blocks that it holds now, read one file at a time. */
  public synchronized Iterator<SignedBlock> blocks() {
    return List.copyOf(segments).stream()
        .flatMap(segment -> blocksOf(segment).stream())
        .map(SignedBlock::unpack)
        .iterator();
  }

  private synchronized List<Bytes> blocksOf(Segment segment) {
    return segments.contains(segment)
        ? StorageException.getting(segment.path, () -> JournalSegment.read(segment.path, chainId))
        : List.of();
  }

  /** Writes those of the blocks that it lacks. They survive power loss after {@link #sync}. */
  public synchronized void append(List<SignedBlock> blocks) {
    for (SignedBlock block : blocks) {
      Place place = places.get(block.id());
      // An id does not cover all of a block's bytes.
      if (place == null || place.checksum() != JournalSegment.checksum(block.packed())) {
        StorageException.running(folder, () -> write(block));
      }
    }
  }

  /** Lets a block be written again: other bytes with the id of a rejected block may be valid. */
  public synchronized void forget(Digest id) {
    places.remove(id);
  }

  private void write(SignedBlock block) throws IOException {
    PositionalFile file = open == null || open.size() >= SEGMENT_BYTES ? startSegment() : open;
    var record = new ByteWriter(block.packedSize() + JournalSegment.PREFIX_SIZE);
    JournalSegment.write(record, block.packed());
    long position = file.size();
    file.write(position, ByteBuffer.wrap(record.unsafeArray(), 0, record.size()));
    note(segments.getLast(), position, block.header(), block.packed());
    unsynced = true;
  }

  private PositionalFile startSegment() throws IOException {
    close();
    var segment = new Segment(folder.resolve("journal-%012d.dat".formatted(nextNumber++)));
    DurableFiles.replace(segment.path, JournalSegment.header(chainId));
    segments.add(segment);
    open = PositionalFile.open(segment.path);
    return open;
  }

  public synchronized void sync() {
    PositionalFile file = open;
    if (unsynced && file != null) {
      StorageException.running(file.path(), () -> file.channel().force(false));
      unsynced = false;
    }
  }

  /**
   * Deletes the finished files that hold no block after this one, in number or in time. Until
   * finality passes its slot, even a dead fork's block shows that the slot is used.
   */
  public synchronized void dropThrough(long blockNum, BlockTimestamp timestamp) {
    for (Iterator<Segment> each = segments.iterator(); each.hasNext(); ) {
      Segment segment = each.next();
      boolean isFinished = open == null || each.hasNext();
      if (isFinished && segment.highestBlock <= blockNum && segment.lastSlot <= timestamp.slot()) {
        each.remove();
        places.values().removeIf(place -> place.segment().equals(segment));
        StorageException.running(segment.path, () -> Files.deleteIfExists(segment.path));
      }
    }
  }

  /**
   * As {@link #dropThrough}, but also rewrites the files that hold newer blocks too, so that no
   * older one is left. It copies up to the whole of those files.
   */
  public synchronized void compactThrough(long blockNum, BlockTimestamp timestamp) {
    close();
    dropThrough(blockNum, timestamp);
    for (Segment segment : segments) {
      if (segment.lowestBlock <= blockNum) {
        StorageException.running(segment.path, () -> keepAfter(blockNum, timestamp, segment));
      }
    }
  }

  private void keepAfter(long blockNum, BlockTimestamp timestamp, Segment segment)
      throws IOException {
    var file = new ByteWriter().writeRaw(JournalSegment.header(chainId));
    var moved = new HashMap<Digest, Place>();
    for (Bytes block : JournalSegment.read(segment.path, chainId)) {
      BlockHeader header = BlockHeader.read(new ByteReader(block));
      if (header.blockNum() > blockNum || header.timestamp().isAfter(timestamp)) {
        moved.put(header.id(), Place.of(segment, file.size(), header, block));
        JournalSegment.write(file, block);
      }
    }
    DurableFiles.replace(segment.path, file.toArray());
    places.values().removeIf(place -> place.segment().equals(segment));
    moved.forEach(places::putIfAbsent);
  }

  @Override
  public synchronized void close() {
    sync();
    if (open != null) {
      StorageException.running(folder, open::close);
      open = null;
    }
  }
}
