package dev.nyala.statehistory.ship;

import dev.nyala.platform.threads.Faults;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.websocketx.BinaryWebSocketFrame;
import io.netty.handler.codec.http.websocketx.ContinuationWebSocketFrame;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/**
 * Sends binary websocket messages of any size in frames, and blocks while the client is not
 * reading.
 */
final class MessageStream extends OutputStream {
  private static final int FRAME_BYTES = 256 * 1024;

  private final Channel channel;
  private final ByteBuffer frame = ByteBuffer.allocate(FRAME_BYTES);
  private boolean inMessage;

  MessageStream(Channel channel) {
    this.channel = channel;
  }

  @Override
  public void write(int value) throws IOException {
    makeRoom();
    frame.put((byte) value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    for (int done = 0; done < length; ) {
      makeRoom();
      int count = Math.min(length - done, frame.remaining());
      frame.put(bytes, offset + done, count);
      done += count;
    }
  }

  void endMessage() throws IOException {
    send(true);
  }

  private void makeRoom() throws IOException {
    if (!frame.hasRemaining()) {
      send(false);
    }
  }

  private void send(boolean isLast) throws IOException {
    ByteBuf content = channel.alloc().ioBuffer(frame.position()).writeBytes(frame.flip());
    frame.clear();
    ChannelFuture sent =
        channel.writeAndFlush(
            inMessage
                ? new ContinuationWebSocketFrame(isLast, 0, content)
                : new BinaryWebSocketFrame(isLast, 0, content));
    sent.addListener(_ -> Faults.raiseShortage(sent.cause()));
    inMessage = !isLast;
    if (!channel.isWritable()) {
      sent.awaitUninterruptibly();
    }
    if (sent.cause() != null) {
      throw new IOException("the client has gone", sent.cause());
    }
  }
}
