package dev.nyala.protocol.codec;

/** A value with a binary form. */
public interface Packable {
  void write(ByteWriter out);

  default byte[] pack() {
    var out = new ByteWriter();
    write(out);
    return out.toArray();
  }

  default int packedSize() {
    var out = new ByteWriter();
    write(out);
    return out.size();
  }
}
