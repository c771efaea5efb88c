package dev.nyala.statehistory.log;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Digest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.zip.Deflater;
import org.jspecify.annotations.Nullable;

/** Writes entries through one reused buffer, so that most take a single call to the file. */
final class EntryWriter extends OutputStream {
  private static final int BUFFER_SIZE = 256 * 1024;
  private static final int HEAD_SIZE = EntryHeader.SIZE + EntryHeader.SIZED_PREFIX;

  private final Deflater deflater;
  private final ByteBuffer buffer = PositionalFile.buffer(BUFFER_SIZE);
  private @Nullable PositionalFile file;
  private long bufferPosition;

  EntryWriter(boolean compresses) {
    deflater = new Deflater(compresses ? Deflater.BEST_SPEED : Deflater.NO_COMPRESSION);
  }

  /** Writes an entry that counts as whole only once its last byte is there. */
  EntryHeader writeEntry(PositionalFile target, long position, Digest blockId, Payload payload)
      throws IOException {
    file = target;
    bufferPosition = position;
    deflater.reset();
    putHead(buffer.clear(), new EntryHeader(position, EntryHeader.MAGIC, blockId, 0));
    payload.writeTo(this);
    deflater.finish();
    while (!deflater.finished()) {
      deflate();
    }
    long payloadSize = bufferPosition + buffer.position() - position - EntryHeader.SIZE;
    var header = new EntryHeader(position, EntryHeader.MAGIC, blockId, payloadSize);
    ByteBuffer head = putHead(PositionalFile.buffer(HEAD_SIZE), header).flip();
    if (bufferPosition == position) {
      buffer.put(0, head, 0, HEAD_SIZE);
    } else {
      target.write(position, head);
    }
    buffer.putLong(position);
    drain();
    return header;
  }

  private ByteBuffer putHead(ByteBuffer target, EntryHeader header) {
    header.writeTo(target);
    return target.putInt(EntryHeader.SIZED_PAYLOAD).putLong(deflater.getBytesRead());
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    deflater.setInput(bytes, offset, length);
    while (!deflater.needsInput()) {
      deflate();
    }
  }

  /** Always leaves room for the position that ends the entry. */
  private void deflate() throws IOException {
    deflater.deflate(buffer);
    if (buffer.remaining() < Long.BYTES) {
      drain();
    }
  }

  private void drain() throws IOException {
    Objects.requireNonNull(file).write(bufferPosition, buffer.flip());
    bufferPosition += buffer.limit();
    buffer.clear();
  }

  @Override
  public void close() {
    deflater.end();
  }
}
