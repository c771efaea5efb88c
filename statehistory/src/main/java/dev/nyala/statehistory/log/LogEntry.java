package dev.nyala.statehistory.log;

import dev.nyala.platform.files.PositionalFile;
import dev.nyala.protocol.Digest;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * One block's entry. Until it is closed it stays readable and unchanged, whatever forks, splitting
 * and pruning do to the log. For one thread at a time.
 */
public final class LogEntry implements Closeable {
  private static final int READ_SIZE = 64 * 1024;

  private static final int ZLIB_HEADER_SIZE = 2;

  private final Closeable onClose;
  private final PositionalFile file;
  private final EntryHeader header;
  private final long streamStart;
  private long size;

  private boolean closed;

  LogEntry(PositionalFile file, EntryHeader header, Closeable onClose) throws IOException {
    this.onClose = onClose;
    this.file = file;
    this.header = header;
    ByteBuffer prefix = file.read(header.payloadStart(), EntryHeader.SIZED_PREFIX);
    if (prefix == null) {
      throw damaged("is cut short");
    }
    boolean sized = prefix.getInt() == EntryHeader.SIZED_PAYLOAD;
    size = sized ? prefix.getLong() : -1;
    streamStart = header.payloadStart() + prefix.position();
  }

  public Digest blockId() {
    return header.blockId();
  }

  /** The content's size. Entries from before Leap 4 do not state it, and are read to find out. */
  public long size() throws IOException {
    if (size < 0) {
      size = verify();
    }
    return size;
  }

  /** Streams the content. Close the stream, and then the entry. */
  public InputStream open() {
    return new Content();
  }

  /** Where the entry lies in its file. */
  long position() {
    return header.position();
  }

  /** Empty if any of it is compressed, which a new entry is not. */
  public Optional<PlainContent> plainContent() throws IOException {
    return PlainContent.find(file, streamStart + ZLIB_HEADER_SIZE, header.payloadEnd());
  }

  /** Reads it all, which checks its checksum and stated size, and returns the size. */
  long verify() throws IOException {
    try (InputStream in = open()) {
      return in.transferTo(OutputStream.nullOutputStream());
    }
  }

  private HistoryLogException damaged(String how) {
    return new HistoryLogException.DamagedEntry(
        file.path(), header.blockNum(), header.position(), how);
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      onClose.close();
    }
  }

  private final class Content extends InputStream {
    private final Inflater inflater = new Inflater();
    private final ByteBuffer input =
        ByteBuffer.allocate(Math.clamp(header.payloadEnd() - streamStart, 1, READ_SIZE));
    private long position = streamStart;

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = 0;
      try {
        while (count == 0 && length > 0 && !inflater.finished()) {
          if (inflater.needsInput() || inflater.needsDictionary()) {
            refill();
          }
          count = inflater.inflate(target, offset, length);
        }
      } catch (DataFormatException e) {
        throw damaged("does not decompress (" + e.getMessage() + ")");
      }
      long total = inflater.getBytesWritten();
      if (size >= 0 && (inflater.finished() ? total != size : total > size)) {
        throw damaged("is not of the size it states");
      }
      return count == 0 && length > 0 ? -1 : count;
    }

    private void refill() throws IOException {
      input.clear().limit(Math.clamp(header.payloadEnd() - position, 0, input.capacity()));
      if (!input.hasRemaining() || !file.fill(position, input)) {
        throw damaged("is cut short");
      }
      position += input.position();
      inflater.setInput(input.flip());
    }

    @Override
    public void close() {
      inflater.end();
    }
  }
}
