package dev.nyala.chain.snapshot;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;

/** A binary snapshot, in which each section begins with its size, its row count and its name. */
final class BinarySections implements Sections {
  private static final int MAX_NAME_LENGTH = 256;

  private final ValueStream values;
  private String name = "its header";
  private long rows;
  private long end;

  BinarySections(InputStream in) {
    values = new ValueStream(in, 0);
  }

  @Override
  public void readFileHeader() throws IOException {
    values.skip(Integer.BYTES); // The magic number, by which the form was told.
    Sections.requireFrameVersion(read(ByteReader::readUint32));
    end = values.position();
  }

  @Override
  public boolean next() throws IOException {
    if (values.position() > end || !values.skip(end - values.position())) {
      throw ErrorCode.SNAPSHOT.because("the section does not have the size that it claims");
    }
    long size = read(ByteReader::readInt64);
    if (size == Section.END_OF_FILE) {
      return false;
    }
    end = values.position() + size;
    rows = read(ByteReader::readInt64);
    name = read(BinarySections::readName);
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

  @Override
  public String name() {
    return name;
  }

  @Override
  public String place() {
    return "at offset " + values.position();
  }

  @Override
  public boolean hasRow() {
    return rows > 0;
  }

  @Override
  public <T> T row(JsonForm form, Function<ByteReader, T> decode) throws IOException {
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
