package dev.nyala.benchmarks;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.benchmarks.chains.MadeChain;
import dev.nyala.protocol.codec.ByteWriter;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Clients read a chain's whole state history: blocks, traces and deltas. */
record ShipCatchUp(Workshop workshop, MadeChain chain) implements Benchmark {
  private static final int GET_BLOCKS = 1;
  private static final int BINARY_AND_LAST = 0x82;
  private static final int LAST = 0x80;
  private static final int MASKED = 0x80;

  @Override
  public List<Figure> run(Contender contender) throws IOException, InterruptedException {
    try (NodeProcess node = workshop.node(contender)) {
      node.copyLog(chain);
      node.start(
          "--plugin eosio::state_history_plugin --trace-history --chain-state-history"
              + " --disable-replay-opts");
      readAll(node, 1);
      return List.of(
          Figure.rate(
              "State history, 1 client", "transactions", chain.transactions(), readAll(node, 1)),
          Figure.rate(
              "State history, 4 clients together",
              "transactions",
              4 * chain.transactions(),
              readAll(node, 4)));
    }
  }

  @CanIgnoreReturnValue
  private Duration readAll(NodeProcess node, int clients) throws InterruptedException {
    long began = System.nanoTime();
    try (ExecutorService threads = Executors.newFixedThreadPool(clients)) {
      threads
          .invokeAll(Collections.<Callable<Long>>nCopies(clients, () -> read(node.shipPort)))
          .forEach(
              result -> {
                if (result.state() == Future.State.FAILED) {
                  throw new IllegalStateException("a client failed", result.exceptionNow());
                }
              });
    }
    return NodeProcess.since(began);
  }

  /**
   * Speaks just enough websocket to count messages, so that the clients leave the machine to the
   * node.
   */
  private long read(int port) throws IOException {
    try (var socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      var in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), 1 << 18));
      socket
          .getOutputStream()
          .write(
              "GET / HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n"
                  .getBytes(US_ASCII));
      for (int lastFour = 0; lastFour != 0x0d0a0d0a; ) {
        lastFour = lastFour << 8 | in.readUnsignedByte();
      }
      byte[] scratch = new byte[1 << 18];
      skipMessage(in, scratch);
      byte[] request =
          new ByteWriter()
              .writeUint8(GET_BLOCKS)
              .writeUint32(2)
              .writeUint32(chain.blocks() + 1)
              .writeUint32(0xffff_ffffL)
              .writeVarUint32(0)
              .writeBool(false)
              .writeBool(true)
              .writeBool(true)
              .writeBool(true)
              .toArray();
      socket
          .getOutputStream()
          .write(
              new ByteWriter()
                  .writeUint8(BINARY_AND_LAST)
                  .writeUint8(MASKED | request.length)
                  .writeUint32(0)
                  .writeRaw(request)
                  .toArray());
      long bytes = 0;
      for (long blockNum = 2; blockNum <= chain.blocks(); blockNum++) {
        bytes += skipMessage(in, scratch);
      }
      return bytes;
    }
  }

  @CanIgnoreReturnValue
  private static long skipMessage(DataInputStream in, byte[] scratch) throws IOException {
    long total = 0;
    for (int flags = 0; (flags & LAST) == 0; ) {
      flags = in.readUnsignedByte();
      int small = in.readUnsignedByte();
      long left = small == 127 ? in.readLong() : small == 126 ? in.readUnsignedShort() : small;
      for (total += left; left > 0; left -= scratch.length) {
        in.readFully(scratch, 0, (int) Math.min(left, scratch.length));
      }
    }
    return total;
  }
}
