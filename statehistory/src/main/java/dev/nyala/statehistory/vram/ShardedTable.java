package dev.nyala.statehistory.vram;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;

/**
 * A {@code dapp::multi_index}. The chain has one hash for each shard; a shard lists its buckets'
 * hashes; and a bucket has a scope, a key and a hash for each of its rows.
 */
final class ShardedTable {
  private static final Name CONFIG = Name.of(".vconfig");
  private static final int BUCKET_BITS = 6;

  /** The configuration begins with a key of 64 bits or, in the newer layout, of 256. */
  private static final int OLD_CONFIG_BYTES = 16;

  private final ChainTables tables;
  private final Name contract;
  private final Name table;
  private final Function<ContentId, Bytes> content;
  private final Layout layout;
  private final long revision;

  ShardedTable(
      ChainTables tables,
      Name contract,
      Name table,
      Layout usual,
      Function<ContentId, Bytes> content) {
    this.tables = tables;
    this.contract = contract;
    this.table = table;
    this.content = content;
    ByteReader config = tables.row(contract, table, CONFIG, CONFIG.bits()).orElse(null);
    Layout stored = null;
    if (config != null) {
      config.skip(config.remaining() == OLD_CONFIG_BYTES ? Long.BYTES : Digest.SIZE);
      stored = new Layout(config.readUint32(), config.readUint32());
    }
    layout = stored == null || stored.shards() == 0 ? usual : stored;
    revision = config != null && config.hasRemaining() ? config.readUint32() : 0;
  }

  /** The shard that would have the row, unless it was never written or has been cleared. */
  Optional<ContentId> shardOf(RowKey key) {
    long number = (hashOf(key) >>> BUCKET_BITS) & (layout.shards() - 1);
    return tables
        .row(contract, contract, table, number)
        .flatMap(
            row -> {
              ContentId shard = ContentId.unpack(row.readBytes());
              row.skip(Long.BYTES);
              boolean isCurrent = !row.hasRemaining() || row.readUint32() == revision;
              return isCurrent ? Optional.of(shard) : Optional.empty();
            });
  }

  /** The shard, the bucket and, if there is one, the row. */
  List<ContentId> pathFrom(ContentId shard, RowKey key) {
    List<Bytes> buckets = new ByteReader(content.apply(shard)).readList(ByteReader::readBytes);
    long number = hashOf(key) & (layout.buckets() - 1);
    if (number < 0 || number >= buckets.size()) {
      throw ErrorCode.CONTRACT_TABLE_QUERY.because(
          "a shard of " + table + " has " + buckets.size() + " buckets, not " + layout.buckets());
    }
    var path = new ArrayList<>(List.of(shard, ContentId.unpack(buckets.get((int) number))));
    Bytes wanted = packed(key);
    for (var in = new ByteReader(content.apply(path.getLast())); in.hasRemaining(); ) {
      Bytes found = Bytes.wrap(in.readRaw(wanted.size()));
      Bytes row = Bytes.wrap(in.readRaw(ContentId.PACKED_BYTES));
      if (found.equals(wanted)) {
        path.add(ContentId.unpack(row));
        break;
      }
    }
    return path;
  }

  Optional<Bytes> row(RowKey key) {
    return shardOf(key)
        .map(shard -> pathFrom(shard, key))
        .filter(path -> path.size() == 3)
        .map(path -> content.apply(path.getLast()));
  }

  /** The last word of the SHA-256 of the scope and the key's words, each written as a name. */
  private static long hashOf(RowKey key) {
    var text = new StringJoiner("-").add(key.scope().toString());
    for (int i = key.words() - 1; i >= 0; i--) {
      text.add(new Name(wordOf(key.number(), i)).toString());
    }
    return Long.reverseBytes(Digest.of(Bytes.ofUtf8(text.toString())).word3());
  }

  /** A key of 256 bits has its more significant half first. */
  private static Bytes packed(RowKey key) {
    var out = new ByteWriter().writeName(key.scope());
    for (int i = 0; i < key.words(); i++) {
      out.writeUint64(wordOf(key.number(), key.words() == 4 ? i ^ 2 : i));
    }
    return out.toBytes();
  }

  private static long wordOf(BigInteger number, int index) {
    return number.shiftRight(index * Long.SIZE).longValue();
  }
}
