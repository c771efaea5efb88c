package dev.nyala.statehistory.trace;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * The trace slices that nodeos left in the folder, read where they are. A slice is three files for
 * a range of blocks: the traces, an index of their offsets, and the transactions' ids. Any thread
 * may read.
 */
final class NodeosSlices {

  /** An entry of an index or of a list of ids. After a fork, a block number comes again. */
  private sealed interface Entry {
    record Block(long blockNum, long offset) implements Entry {}

    record Irreversible(long blockNum) implements Entry {}

    record Ids(List<Digest> ids, long blockNum) implements Entry {}

    static Entry read(ByteReader in) {
      return switch (in.readVariantIndex(3)) {
        case 0 -> {
          in.skip(Digest.SIZE);
          yield new Block(in.readUint32(), in.readUint64());
        }
        case 1 -> new Irreversible(in.readUint32());
        default -> new Ids(in.readList(ByteReader::readDigest), in.readUint32());
      };
    }
  }

  /** The blocks from {@code begin} up to, but not including, {@code end}. */
  private record Slice(Path folder, long begin, long end) {
    Path index() {
      return file("trace_index", "log");
    }

    Path ids() {
      return file("trace_trx_id", "log");
    }

    Path plain() {
      return file("trace", "log");
    }

    Path compressed() {
      return file("trace", "clog");
    }

    private Path file(String prefix, String extension) {
      return folder.resolve("%s_%010d-%010d.%s".formatted(prefix, begin, end, extension));
    }
  }

  private static final Pattern INDEX_NAME =
      Pattern.compile("trace_index_(\\d{10})-(\\d{10})\\.log");
  private static final int INDEX_VERSION = 1;

  private final NavigableMap<Long, Slice> byBegin = new ConcurrentSkipListMap<>();

  NodeosSlices(Path folder) throws IOException {
    for (Path file : DurableFiles.list(folder)) {
      Matcher name = INDEX_NAME.matcher(String.valueOf(file.getFileName()));
      if (name.matches()) {
        var slice = new Slice(folder, Long.parseLong(name.group(1)), Long.parseLong(name.group(2)));
        byBegin.put(slice.begin(), slice);
      }
    }
  }

  /** The block counts as irreversible if nodeos saw it become so. */
  @Nullable FoundBlock block(long blockNum, Predicate<Digest> isWanted) {
    Map.Entry<Long, Slice> nearest = byBegin.floorEntry(blockNum);
    if (nearest == null || blockNum >= nearest.getValue().end()) {
      return null;
    }
    Slice slice = nearest.getValue();
    long offset = -1;
    boolean isIrreversible = false;
    for (Entry entry : entries(slice.index(), true, _ -> true)) {
      if (entry instanceof Entry.Block block && block.blockNum() == blockNum) {
        offset = block.offset();
      } else if (entry instanceof Entry.Irreversible last) {
        isIrreversible |= last.blockNum() >= blockNum;
      }
    }
    TracedBlock block = offset < 0 ? null : read(slice, offset, isWanted);
    return block == null ? null : new FoundBlock(block, isIrreversible);
  }

  /**
   * The blocks that may hold a transaction, newest first. As in nodeos, the lists of ids are read
   * until one has it.
   */
  Stream<Long> candidates(Digest id) {
    Predicate<Entry> hasId = entry -> entry instanceof Entry.Ids block && block.ids().contains(id);
    return byBegin.descendingMap().values().stream()
        .flatMap(slice -> entries(slice.ids(), false, hasId).reversed().stream())
        .map(entry -> ((Entry.Ids) entry).blockNum());
  }

  /** Deletes the slices that hold only earlier blocks. */
  void deleteBefore(long blockNum) throws IOException {
    for (Map.Entry<Long, Slice> oldest;
        (oldest = byBegin.firstEntry()) != null && oldest.getValue().end() <= blockNum; ) {
      Slice slice = oldest.getValue();
      byBegin.remove(slice.begin());
      // The index goes last, so that a start after a crash finds what is left.
      for (Path file : List.of(slice.plain(), slice.compressed(), slice.ids(), slice.index())) {
        Files.deleteIfExists(file);
      }
    }
  }

  /** None if the file is missing. A last entry that a crash of nodeos tore is left out. */
  private static List<Entry> entries(Path file, boolean hasVersion, Predicate<Entry> isKept) {
    var kept = new ArrayList<Entry>();
    reading(
        file,
        source -> {
          var in = new ValueStream(Channels.newInputStream(source.channel()), 0);
          try {
            if (hasVersion && in.read(ByteReader::readInt32) != INDEX_VERSION) {
              throw new IOException("it is not an index of version " + INDEX_VERSION);
            }
            while (!in.isAtEnd()) {
              Optional.of(in.read(Entry::read)).filter(isKept).ifPresent(kept::add);
            }
          } catch (ChainException error) {
            if (!error.isKindOf(ErrorCode.OUT_OF_RANGE)) {
              throw new IOException(error.detail(), error);
            }
          }
          return kept;
        });
    return kept;
  }

  private static @Nullable TracedBlock read(Slice slice, long offset, Predicate<Digest> isWanted) {
    boolean isPlain = Files.exists(slice.plain());
    return reading(
        isPlain ? slice.plain() : slice.compressed(),
        file -> {
          try (var inflater = new Inflater(true)) {
            InputStream in =
                isPlain
                    ? Channels.newInputStream(file.channel().position(offset))
                    : CompressedSlice.from(file, offset, inflater);
            return SliceEntry.read(new ValueStream(in, offset), isWanted);
          }
        });
  }

  private interface Reader<T> {
    T read(PositionalFile file) throws IOException;
  }

  /** Null if there is no such file, as when its slice has just been deleted. */
  @CanIgnoreReturnValue
  private static <T> @Nullable T reading(Path path, Reader<T> reader) {
    try (var file = PositionalFile.openReadOnly(path)) {
      return reader.read(file);
    } catch (NoSuchFileException _) {
      return null;
    } catch (IOException failure) {
      throw new StorageException(
          path, "cannot be read (" + failure.getMessage() + "). Restore it, or delete its slice.");
    }
  }
}
