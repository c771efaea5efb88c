package dev.nyala.chainbase;

import dev.nyala.chainbase.CheckpointStore.Entry;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Sorts any number of entries by key, in bounded heap. Add them all, then iterate as often as
 * needed. Those that fit in one portion never reach the disk.
 *
 * <p>Each portion becomes a run in the first temporary file. When a file has as many runs as can be
 * read together, they are merged into one run of the next file, and their room is given back.
 */
public final class ExternalSorter implements Iterable<Entry>, AutoCloseable {
  private final SortSpace space;
  private final Runnable heartbeat;
  private final List<RunFile> files = new ArrayList<>();
  private final EntryBuffer portion = new EntryBuffer();
  private long writtenBytes;

  /** {@code heartbeat} is called all through the work, and may throw to give it up. */
  ExternalSorter(SortSpace space, Runnable heartbeat) {
    this.space = space;
    this.heartbeat = heartbeat;
  }

  /** Adds an entry. Those with equal keys are all kept, in no particular order. */
  public void add(Key key, byte[] value) {
    add(key, value, 0, value.length);
  }

  /** Adds an entry whose value is a part of an array. */
  public void add(Key key, byte[] source, int valueAt, int valueLength) {
    portion.add(key, source, valueAt, valueLength);
    if (portion.heapBytes() > space.portionBytes(writtenBytes)) {
      writePortion();
    }
  }

  /** Adds entries that the caller has gathered, and puts them on disk at once. */
  void addRun(EntryBuffer entries) {
    if (entries.isEmpty()) {
      return;
    }
    heartbeat.run();
    entries.sort();
    file(0).addRun(entries.cursor());
    for (int level = 0; file(level).runCount() == space.fanIn(); level++) {
      file(level + 1).addRun(merge(List.of(file(level))));
      file(level).close();
    }
  }

  boolean isEmpty() {
    return files.isEmpty() && portion.isEmpty();
  }

  /** Lists copies of the entries, least key first. */
  @Override
  public Iterator<Entry> iterator() {
    return cursor().copies();
  }

  /** Walks the entries, least key first. */
  public EntryCursor cursor() {
    if (files.isEmpty()) {
      portion.sort();
      return portion.cursor();
    }
    writePortion();
    return merge(files);
  }

  /** Gives back the room on disk. */
  @Override
  public void close() {
    files.forEach(RunFile::close);
  }

  private void writePortion() {
    addRun(portion);
    writtenBytes += portion.heapBytes();
    portion.clear();
  }

  private RunFile file(int level) {
    if (level == files.size()) {
      files.add(new RunFile(space.folder()));
    }
    return files.get(level);
  }

  private EntryCursor merge(List<RunFile> sources) {
    int readBytes = space.readBytes(sources.stream().mapToInt(RunFile::runCount).sum());
    return new RunMerge(
        sources.stream().flatMap(file -> file.readers(readBytes).stream()).toList(), heartbeat);
  }
}
