package dev.nyala.chainbase.lmdb;

import static dev.nyala.chainbase.lmdb.Layout.PAGE_FLAGS;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_HEADER;
import static dev.nyala.chainbase.lmdb.Layout.PAGE_IS_META;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.platform.files.SyncBehind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A new data file of LMDB's, written without LMDB. Threads take its pages in turn and write each
 * once, so none is free.
 */
final class PageFile implements AutoCloseable {
  private static final int META_PAGES = 2;
  private static final int MAGIC = 0xBEEFC0DE;
  private static final int VERSION = 1;
  private static final int HAS_INTEGER_KEYS = 0x08;

  private final Path folder;
  private final int pageBytes;
  private final PositionalFile file;
  private final @Nullable SyncBehind syncBehind;
  private final AtomicLong pageCount = new AtomicLong(META_PAGES);

  /** If the file {@code isDurable}, the disk takes its pages while the next are being made. */
  PageFile(Path folder, int pageBytes, boolean isDurable) {
    this.folder = folder;
    this.pageBytes = pageBytes;
    try {
      file = PositionalFile.open(folder.resolve(FolderClaim.DATA_FILE));
    } catch (IOException e) {
      throw FolderClaim.unusable(folder, e);
    }
    syncBehind = isDurable ? new SyncBehind(file) : null;
  }

  int pageBytes() {
    return pageBytes;
  }

  /** Returns the number of the first of so many pages, all of which the caller must write. */
  long allocate(int pages) {
    return pageCount.getAndAdd(pages);
  }

  void write(long firstPage, byte[] pages, int length) {
    try {
      file.write(firstPage * pageBytes, ByteBuffer.wrap(pages, 0, length));
    } catch (IOException e) {
      throw FolderClaim.unusable(folder, e);
    }
    if (syncBehind != null) {
      syncBehind.wrote(length);
    }
  }

  /** Makes the file one that LMDB opens, with these named databases. */
  void finish(Map<String, TreeWriter.Tree> databases) {
    var byName = new TreeMap<byte[], TreeWriter.Tree>(Arrays::compareUnsigned);
    databases.forEach((name, tree) -> byName.put(name.getBytes(UTF_8), tree));
    TreeWriter names = TreeWriter.ofDatabases(this);
    byName.forEach(
        (name, tree) -> {
          byte[] entry = Arrays.copyOf(name, name.length + TreeWriter.Tree.BYTES);
          tree.write(ByteBuffer.wrap(entry).order(LITTLE_ENDIAN).position(name.length), 0, 0);
          var _ = names.append(entry, 0, name.length, TreeWriter.Tree.BYTES);
        });
    TreeWriter.Tree main = names.finish();
    for (int number = 0; number < META_PAGES; number++) {
      write(number, metaPage(number, main), pageBytes);
    }
    if (syncBehind != null) {
      syncBehind.finish();
      try {
        file.channel().force(false);
      } catch (IOException e) {
        throw FolderClaim.unusable(folder, e);
      }
    }
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw FolderClaim.unusable(folder, e);
    }
  }

  private byte[] metaPage(int number, TreeWriter.Tree main) {
    ByteBuffer page = ByteBuffer.allocate(pageBytes).order(LITTLE_ENDIAN);
    page.putLong(0, number).putShort(PAGE_FLAGS, (short) PAGE_IS_META).position(PAGE_HEADER);
    page.putInt(MAGIC).putInt(VERSION);
    page.putLong(0).putLong(pageCount.get() * pageBytes); // The map's address, and its size.
    // The record of the free pages' tree also holds the size of a page.
    TreeWriter.Tree.EMPTY.write(page, pageBytes, HAS_INTEGER_KEYS);
    main.write(page, 0, 0);
    page.putLong(pageCount.get() - 1);
    page.putLong(number); // The transaction, whose lowest bit names its meta page.
    return page.array();
  }
}
