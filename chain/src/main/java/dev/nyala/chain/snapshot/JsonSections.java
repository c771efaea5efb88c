package dev.nyala.chain.snapshot;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonStream;
import java.io.InputStream;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot as {@code spring-util snapshot to-json} writes it: one object with a field for each
 * section. It is read a row at a time.
 */
final class JsonSections implements Sections {
  private final JsonStream in;
  private final ByteWriter packed = new ByteWriter();
  private String name = "its header";
  private @Nullable Json nextRow;
  private long rows;
  private long claimedRows;

  JsonSections(InputStream source) {
    in = new JsonStream(source);
  }

  @Override
  public void readFileHeader() {
    in.enterObject();
    if (!"magic_number".equals(in.nextName())
        || in.value().int64() != Section.FILE_MAGIC
        || !"version".equals(in.nextName())) {
      throw ErrorCode.SNAPSHOT.because(
          "it is JSON, but not the document that spring-util's snapshot to-json writes");
    }
    Sections.requireFrameVersion(in.value().int64());
  }

  @Override
  public boolean next() {
    while (hasRow()) {
      advance();
    }
    String field = in.nextName();
    if (field == null) {
      return false;
    }
    name = field;
    rows = 0;
    claimedRows = -1;
    in.enterObject();
    if (!readToRows()) {
      throw ErrorCode.SNAPSHOT.because("the section has no list of rows");
    }
    in.enterArray();
    advance();
    return true;
  }

  /** Returns false if the section ends first. */
  private boolean readToRows() {
    for (String field; (field = in.nextName()) != null; ) {
      if (field.equals("rows")) {
        return true;
      }
      Json value = in.value();
      claimedRows = field.equals("num_rows") ? value.int64() : claimedRows;
    }
    return false;
  }

  private void advance() {
    nextRow = in.nextElement();
    if (nextRow != null) {
      rows++;
    } else if (readToRows() || claimedRows != rows) {
      throw ErrorCode.SNAPSHOT.because("num_rows is not " + rows + ", the number of its rows");
    }
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String place() {
    return "in line " + in.line();
  }

  @Override
  public boolean hasRow() {
    return nextRow != null;
  }

  @Override
  public <T> T row(JsonForm form, Function<ByteReader, T> decode) {
    if (nextRow == null) {
      throw ErrorCode.SNAPSHOT.because("the section has too few rows");
    }
    form.pack(nextRow, packed.reset());
    T row = decode.apply(new ByteReader(packed.toArray()));
    advance();
    return row;
  }
}
