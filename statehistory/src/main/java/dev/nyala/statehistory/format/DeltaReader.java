package dev.nyala.statehistory.format;

import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ValueStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Reads {@code table_delta[]} a row at a time, so that a whole state needs no memory. */
public final class DeltaReader implements Closeable {
  /** The table of accounts and their ABIs. */
  public static final String ACCOUNT = "account";

  /** The table of accounts' privileges and code hashes. */
  public static final String ACCOUNT_METADATA = "account_metadata";

  /** The table of the rows that contracts store. */
  public static final String CONTRACT_ROW = "contract_row";

  /** The table of the pairs in contracts' key-value stores. */
  public static final String KEY_VALUE = "key_value";

  private final InputStream source;
  private final ValueStream in;
  private long tablesLeft = -1;
  private long rowsLeft;

  /** Takes over the stream. */
  public DeltaReader(InputStream source) {
    this.source = source;
    in = new ValueStream(source, 0);
  }

  /** Whether a table's rows begin with a contract, a scope and the name of one of its tables. */
  public static boolean belongsToContracts(String table) {
    return table.startsWith("contract_");
  }

  /** Moves to the next table and gives its name; null after the last. */
  public @Nullable String nextTable() throws IOException {
    while (rowsLeft > 0) {
      var _ = nextRow();
    }
    if (tablesLeft < 0) {
      tablesLeft = in.read(ByteReader::readVarUint32);
    }
    if (tablesLeft == 0) {
      return null;
    }
    tablesLeft--;
    var _ = in.read(bytes -> bytes.readVariantIndex(1));
    String name = in.read(ByteReader::readString);
    rowsLeft = in.read(ByteReader::readVarUint32);
    return name;
  }

  /** Moves on to a table, or to the end if there is none of that name. */
  public void seek(String table) throws IOException {
    String name;
    do {
      name = nextTable();
    } while (name != null && !name.equals(table));
  }

  /** Null after the last row of the current table. */
  public @Nullable DeltaRow nextRow() throws IOException {
    if (rowsLeft == 0) {
      return null;
    }
    rowsLeft--;
    return in.read(DeltaRow::read);
  }

  /** Passes on the tables that are left. */
  public void listTo(DeltaSink sink) throws IOException {
    for (String table; (table = nextTable()) != null; ) {
      sink.beginTable(table, rowsLeft);
      for (DeltaRow row; (row = nextRow()) != null; ) {
        sink.row(row);
      }
    }
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
