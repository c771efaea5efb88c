package dev.nyala.chain;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.chain.snapshot.Section;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;

/** Rewrites a DPoS snapshot of version 8 in the layout of version 6, which Leap writes. */
final class LeapSnapshot {
  private static final int TABLE_BYTES = 4 * Long.BYTES + Integer.BYTES;
  private static final int KEY_AND_PAYER_BYTES = 2 * Long.BYTES;
  private static final int WASM_CONFIG_BYTES = 11 * Integer.BYTES;
  private static final int KV_CONFIG_BYTES = 3 * Integer.BYTES;

  private record Rows(long count, Bytes bytes) {}

  private final Map<Section, Rows> sections = new EnumMap<>(Section.class);
  private final ByteWriter out = new ByteWriter();

  private LeapSnapshot() {}

  static byte[] of(byte[] current) {
    var snapshot = new LeapSnapshot();
    var in = new ByteReader(current);
    snapshot.out.writeRaw(in.readRaw(2 * Integer.BYTES));
    for (Section section : EnumSet.range(Section.HEADER, Section.RESOURCE_CONFIG)) {
      long size = in.readInt64();
      long count = in.readInt64();
      int nameSize = section.wireName().length() + 1;
      in.skip(nameSize);
      byte[] rows = in.readRaw((int) size - Long.BYTES - nameSize);
      snapshot.sections.put(section, new Rows(count, Bytes.wrap(rows)));
    }
    snapshot.sections.forEach(snapshot::rewrite);
    return snapshot.out.writeInt64(-1).toArray();
  }

  private void rewrite(Section section, Rows rows) {
    byte[] bytes = rows.bytes().unsafeArray();
    var row = new ByteWriter();
    switch (section) {
      case HEADER -> write(section.wireName(), new Rows(1, row.writeUint32(6).toBytes()));
      // Version 8 has a flag before the DPoS side, and one for the absent Savanna side.
      case BLOCK_STATE ->
          write(
              section.wireName(), new Rows(1, row.writeRaw(bytes, 1, bytes.length - 2).toBytes()));
      case GLOBAL_PROPERTIES -> {
        int split = bytes.length - WASM_CONFIG_BYTES;
        row.writeRaw(bytes, 0, split).writeRaw(new byte[KV_CONFIG_BYTES]);
        row.writeRaw(bytes, split, WASM_CONFIG_BYTES);
        write(section.wireName(), new Rows(1, row.toBytes()));
      }
      case CONTRACT_TABLES -> write("contract_tables", nestedTables(rows));
      default -> {
        if (!section.holdsTableEntries()) {
          write(section.wireName(), rows);
        }
      }
    }
  }

  /** Each table is followed by its entries of every kind, each kind after its count. */
  private Rows nestedTables(Rows tables) {
    var kinds =
        sections.keySet().stream().filter(Section::holdsTableEntries).map(this::byTable).toList();
    var in = new ByteReader(tables.bytes());
    var nested = new ByteWriter();
    long count = tables.count();
    for (long table = 0; table < tables.count(); table++) {
      nested.writeRaw(in.readRaw(TABLE_BYTES));
      for (Map<Long, Rows> kind : kinds) {
        Rows entries = kind.getOrDefault(table, new Rows(0, Bytes.EMPTY));
        nested.writeVarUint32(entries.count()).writeRaw(entries.bytes());
        count += 1 + entries.count();
      }
    }
    return new Rows(count, nested.toBytes());
  }

  private Map<Long, Rows> byTable(Section section) {
    var runs = new HashMap<Long, Rows>();
    for (var in = new ByteReader(sections.get(section).bytes()); in.hasRemaining(); ) {
      long table = in.readInt64();
      long count = in.readVarUint32();
      int start = in.position();
      for (long left = count; left > 0; left--) {
        in.skip(KEY_AND_PAYER_BYTES);
        in.skip(
            switch (section) {
              case INDEX64, INDEX_DOUBLE -> 8;
              case INDEX128, INDEX_LONG_DOUBLE -> 16;
              case INDEX256 -> 32;
              default -> in.readBytesSize();
            });
      }
      runs.put(table, new Rows(count, in.bytesSince(start)));
    }
    return runs;
  }

  private void write(String name, Rows rows) {
    out.writeInt64((long) Long.BYTES + name.length() + 1 + rows.bytes().size());
    out.writeInt64(rows.count()).writeRaw((name + '\0').getBytes(US_ASCII)).writeRaw(rows.bytes());
  }
}
