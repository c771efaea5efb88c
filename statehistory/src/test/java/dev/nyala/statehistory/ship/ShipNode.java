package dev.nyala.statehistory.ship;

import dev.nyala.platform.threads.Threads;
import dev.nyala.statehistory.TestNode;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;

/** A node that serves all three logs on loopback. */
final class ShipNode implements AutoCloseable {
  final TestNode node;
  private final InetSocketAddress address;

  ShipNode(Path folder) throws IOException {
    node = new TestNode(folder);
    StateHistory history = node.history(folder.resolve("state-history"));
    node.start();
    node.await(history.begin());
    var network = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    node.own(() -> network.shutdownGracefully(0, 1, TimeUnit.SECONDS).sync());
    address =
        node.own(new ShipServer(history, network, Threads.named("ship")))
            .listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
  }

  ShipClient connect(String query) {
    return node.own(new ShipClient(address, query));
  }

  List<JsonNode> readAll(String query) throws InterruptedException {
    return connect(query).request(2).through(node.chain().view().head().id());
  }

  @Override
  public void close() throws Exception {
    node.close();
  }
}
