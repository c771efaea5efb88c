package dev.nyala.failover.group;

import dev.nyala.chain.consensus.finality.BlockRef;
import dev.nyala.chain.consensus.voting.FinalizerSafetyState;
import dev.nyala.chain.production.Watermark;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The parts that changes and snapshots share, as bytes. Maps are written in their keys' order. */
final class RecordCodec {
  private RecordCodec() {}

  static Watermark readWatermark(ByteReader in) {
    return new Watermark(in.readUint32(), in.readBlockTimestamp());
  }

  static void writeWatermark(ByteWriter out, Watermark mark) {
    out.writeUint32(mark.blockNum()).writeBlockTimestamp(mark.timestamp());
  }

  static Map<Name, Watermark> readWatermarks(ByteReader in) {
    return readMap(in, ByteReader::readName, RecordCodec::readWatermark);
  }

  static void writeWatermarks(ByteWriter out, Map<Name, Watermark> marks) {
    out.writeListSize(marks.size());
    new TreeMap<>(marks).forEach((name, mark) -> writeWatermark(out.writeName(name), mark));
  }

  static Map<BlsPublicKey, FinalizerSafetyState> readSafety(ByteReader in) {
    return readMap(
        in,
        BlsPublicKey::read,
        _ ->
            new FinalizerSafetyState(
                BlockRef.readShort(in), BlockRef.readShort(in), in.readBlockTimestamp()));
  }

  static void writeSafety(ByteWriter out, Map<BlsPublicKey, FinalizerSafetyState> records) {
    out.writeListSize(records.size());
    new TreeMap<>(records).forEach((key, safety) -> out.write(key).write(safety));
  }

  private static <K, V> Map<K, V> readMap(
      ByteReader in, Function<ByteReader, K> key, Function<ByteReader, V> value) {
    return in.readList(_ -> Map.entry(key.apply(in), value.apply(in))).stream()
        .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));
  }
}
