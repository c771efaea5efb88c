package dev.nyala.chain.snapshot;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteReader;
import java.io.IOException;
import java.util.function.Function;

/** The sections of a snapshot file, one after another, each with a name and rows. */
interface Sections {
  /** Reads what comes before the first section. */
  void readFileHeader() throws IOException;

  /** Moves to the next section, past whatever was left of this one. */
  boolean next() throws IOException;

  String name();

  /** How far the file has been read, in words for a message. */
  String place();

  boolean hasRow();

  /**
   * Reads the next row.
   *
   * @param form how the row becomes bytes, if the file is JSON
   * @param decode reads the row's binary form
   */
  <T> T row(JsonForm form, Function<ByteReader, T> decode) throws IOException;

  static void requireFrameVersion(long version) {
    if (version != Section.FILE_VERSION) {
      throw new UnsupportedException(
          ErrorCode.SNAPSHOT, "version " + version + " of the file's frame is unknown");
    }
  }
}
