package dev.nyala.chain.snapshot;

import dev.nyala.chain.state.StoredForm;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Index;
import dev.nyala.chainbase.Table;
import dev.nyala.protocol.codec.ByteReader;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A large table whose rows are stored as a snapshot has them, and have no field that can be wrong.
 * They are loaded without being decoded, so this says again, in bytes, what {@link Tables} says of
 * their keys.
 *
 * @param isNumbered whether a number comes first; see {@link StoredForm}
 * @param fixedBytes of a row in the snapshot, before its payload
 * @param payloadSize reads the length of the bytes that end a row, if any do
 * @param byId the table's only other index, if it has one
 * @param keyWords where in the stored row each word of the key is
 */
@SuppressWarnings("ArrayRecordComponent") // The constants below are all that there are.
record FlatTable(
    Table<?> table,
    boolean isNumbered,
    int fixedBytes,
    @Nullable ToIntFunction<ByteReader> payloadSize,
    @Nullable Index<?> byId,
    int... keyWords) {
  /** In the place of a word: it is zero. */
  static final int ZERO = -1;

  static final FlatTable ACCOUNTS =
      new FlatTable(Tables.ACCOUNTS, true, 12, ByteReader::readBytesSize, Tables.ACCOUNTS_BY_ID, 8);
  static final FlatTable ACCOUNT_METADATA =
      new FlatTable(Tables.ACCOUNT_METADATA, false, 86, null, null, 0);
  static final FlatTable CONTRACT_TABLES =
      new FlatTable(
          Tables.CONTRACT_TABLES, true, 36, null, Tables.CONTRACT_TABLES_BY_ID, 8, 16, 24);
  static final FlatTable CONTRACT_ROWS =
      new FlatTable(Tables.CONTRACT_ROWS, true, 16, ByteReader::readLargeBytesSize, null, 0, 8);
  static final FlatTable RESOURCE_LIMITS =
      new FlatTable(Tables.RESOURCE_LIMITS, true, 32, null, Tables.RESOURCE_LIMITS_BY_ID, ZERO, 8);
  static final FlatTable RESOURCE_USAGE =
      new FlatTable(Tables.RESOURCE_USAGE, false, 56, null, null, 0);
}
