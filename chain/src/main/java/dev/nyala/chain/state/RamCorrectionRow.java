package dev.nyala.chain.state;

import dev.nyala.chainbase.Key;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;

/** RAM that replacing deferred transactions leaked, owed back when REPLACE_DEFERRED activates. */
public record RamCorrectionRow(long id, Name name, long ramCorrection) implements Packable {

  public static RamCorrectionRow read(long id, ByteReader in) {
    return new RamCorrectionRow(id, in.readName(), in.readUint64());
  }

  @Override
  public void write(ByteWriter out) {
    out.writeName(name).writeUint64(ramCorrection);
  }

  public static Key key(Name name) {
    return Key.of(name.bits());
  }

  public RamCorrectionRow withRamCorrection(long ramCorrection) {
    return new RamCorrectionRow(id, name, ramCorrection);
  }
}
