package dev.nyala.chainbase;

import java.nio.ByteBuffer;
import java.util.Set;

/** The row of the tests' tables. */
record Item(long id, long name, long rank, long payload) {
  static final RowCodec<Item> CODEC =
      new RowCodec<>() {
        @Override
        public byte[] encode(Item row) {
          return Key.of(row.id, row.name, row.rank, row.payload).toBytes();
        }

        @Override
        public Item decode(byte[] bytes) {
          ByteBuffer in = ByteBuffer.wrap(bytes);
          return new Item(in.getLong(), in.getLong(), in.getLong(), in.getLong());
        }
      };

  private static final Schema.Builder BUILDER = Schema.builder();
  static final Table<Item> ITEMS = BUILDER.table("item", CODEC, item -> Key.of(item.name));
  static final Index<Item> BY_ID = BUILDER.index(ITEMS, "id", item -> Key.of(item.id));

  /** Holds only the rows with an odd payload. */
  static final Index<Item> BY_RANK =
      BUILDER.index(
          ITEMS, "rank", item -> item.payload % 2 == 0 ? null : Key.of(item.rank, item.name));

  /** Keys of up to 1,100 bytes, which differ only near their ends. */
  static final Index<Item> BY_LONG_KEY =
      BUILDER.index(
          ITEMS,
          "long",
          item ->
              Key.builder()
                  .fixed(new byte[(int) (item.rank % 6) * 218])
                  .u64(item.id)
                  .fixed(new byte[] {1})
                  .build());

  static final InvertedIndex<Item> BY_TERM =
      BUILDER.invertedIndex(ITEMS, "term", item -> Set.of(item.payload % 7, ~item.rank));

  static final Schema SCHEMA = BUILDER.build();

  static Item add(StateLayer layer, long name, long payload) {
    Item item = new Item(layer.nextId(ITEMS), name, 0, payload);
    layer.insert(ITEMS, item);
    return item;
  }

  Item withPayload(long newPayload) {
    return new Item(id, name, rank, newPayload);
  }
}
