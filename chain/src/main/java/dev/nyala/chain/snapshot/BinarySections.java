package dev.nyala.chain.snapshot;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.UnsupportedException;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;

/**
 * The frame of a snapshot file: one section after another, each with a name and a number of rows.
 */
final class SectionStream {
  private static final int MAX_NAME_LENGTH = 256;

  private final ValueStream values;
  private String name = "its header";
  private long rows;
  private long end;

  SectionStream(InputStream in) {
    values = new ValueStream(in, 0);
  }

  void readFileHeader() throws IOException {
    if (values.isAtEnd() || read(ByteReader::readUint32) != Section.FILE_MAGIC) {
      throw ErrorCode.SNAPSHOT.because("it does not begin as a binary snapshot does");
    }
    long version = read(ByteReader::readUint32);
    if (version != Section.FILE_VERSION) {
      throw new UnsupportedException(
          ErrorCode.SNAPSHOT, "version " + version + " of the file's frame is unknown");
    }
    end = values.position();
  }

  /** Moves to the next section, past whatever was left of this one. */
  boolean next() throws IOException {
    if (values.position() > end || !values.skip(end - values.position())) {
      throw ErrorCode.SNAPSHOT.because("the section does not have the size that it claims");
    }
    long size = read(ByteReader::readInt64);
    if (size == Section.END_OF_FILE) {
      return false;
    }
    end = values.position() + size;
    rows = read(ByteReader::readInt64);
    name = read(SectionStream::readName);
    return true;
  }

  private static String readName(ByteReader in) {
    var text = new StringBuilder();
    for (int letter; (letter = in.readUint8()) != 0; text.append((char) letter)) {
      if (text.length() == MAX_NAME_LENGTH || letter < ' ' || letter > '~') {
        throw ErrorCode.SNAPSHOT.because("the next section has no name");
      }
    }
    return text.toString();
  }

  String name() {
    return name;
  }

  long position() {
    return values.position();
  }

  boolean hasRow() {
    return rows > 0;
  }

  <T> T row(Function<ByteReader, T> decode) throws IOException {
    if (rows-- <= 0) {
      throw ErrorCode.SNAPSHOT.because("the section has too few rows");
    }
    T row = read(decode);
    if (values.position() > end || (rows == 0 && values.position() != end)) {
      throw ErrorCode.SNAPSHOT.because("the rows do not fill the section");
    }
    return row;
  }

  private <T> T read(Function<ByteReader, T> decode) throws IOException {
    return values.read(decode);
  }
}
