package dev.nyala.statehistory.vram;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The data by its hash, and the entries that are still to be taken out of contracts' RAM. */
final class VramStore implements AutoCloseable {
  private static final int VERSION = 1;
  private static final int DATA = 1;
  private static final int EVICTIONS = 2;

  /** Some data in one contract's RAM. */
  record Entry(Name contract, ContentId id) {
    Key key() {
      return Key.builder().u64(contract.bits()).fixed(id.key().toBytes()).build();
    }
  }

  /**
   * An entry that its contract wants evicted.
   *
   * @param isCommit whether it asked by {@code commit}, and not by {@code cleanup}
   * @param tries how often that has been sent
   * @param blockNum when to send it next, or the block by which it was gone
   */
  record Eviction(Entry entry, boolean isCommit, int tries, boolean isGone, long blockNum) {
    static Eviction due(Entry entry, boolean isCommit) {
      return new Eviction(entry, isCommit, 0, false, 0);
    }
  }

  private final IndexStore store;

  VramStore(Path folder, Digest chainId) {
    store = IndexStore.open(folder, VERSION, chainId, "data", "evictions");
  }

  /** What has been committed. */
  Optional<Bytes> data(ContentId id) {
    try (CheckpointStore.Snapshot view = store.snapshot()) {
      return Optional.ofNullable(view.get(DATA, id.key())).map(Bytes::wrap);
    }
  }

  ContentId keep(Bytes data) {
    ContentId id = ContentId.of(data);
    if (store.changes().firstKey(DATA, KeyRange.only(id.key())) == null) {
      store.put(DATA, id.key(), data);
    }
    return id;
  }

  void put(Eviction eviction) {
    var value = new ByteWriter().writeBool(eviction.isCommit()).writeInt32(eviction.tries());
    value.writeBool(eviction.isGone()).writeUint64(eviction.blockNum());
    store.put(EVICTIONS, eviction.entry().key(), value.toBytes());
  }

  void remove(Eviction eviction) {
    store.delete(EVICTIONS, KeyRange.only(eviction.entry().key()));
  }

  /** Committed ones, in the order of their keys. */
  List<Eviction> evictions(KeyRange range, int limit) {
    try (CheckpointStore.Snapshot view = store.snapshot()) {
      return IndexStore.entries(view, EVICTIONS, range).limit(limit).map(VramStore::read).toList();
    }
  }

  private static Eviction read(CheckpointStore.Entry stored) {
    var key = new ByteReader(stored.key().toBytes(), Long.BYTES, Digest.SIZE);
    var entry = new Entry(new Name(stored.key().word(0)), new ContentId(key.readDigest()));
    var in = new ByteReader(stored.value());
    return new Eviction(entry, in.readBool(), in.readInt32(), in.readBool(), in.readUint64());
  }

  /** Makes the changes durable. */
  void commit() {
    store.commit();
  }

  @Override
  public void close() {
    store.close();
  }
}
