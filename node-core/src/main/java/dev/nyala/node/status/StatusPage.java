package dev.nyala.node.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainView;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Reply;
import dev.nyala.httpapi.Route;
import dev.nyala.p2p.Network;
import dev.nyala.p2p.PeerStatus;
import dev.nyala.protocol.json.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiConsumer;

/** The page's files and its feed. It looks chain data up through the ordinary API. */
public final class StatusPage {
  private static final Route.Family FILES = new Route.Family("/", Category.CHAIN_RO, 200);

  private final String version;
  private final Chain chain;
  private final Network network;
  private final StatusSamples pulse;

  /** Starts to take samples. */
  public StatusPage(Chain chain, Network network, String version) {
    this.version = version;
    this.chain = chain;
    this.network = network;
    pulse = new StatusSamples(chain, network);
    chain.subscribe(pulse);
    pulse.start();
  }

  public List<Route> routes() {
    return List.of(
        file("status", "status.html", "text/html"),
        file("status/status.css", "status.css", "text/css"),
        script("status.js"),
        script("dom.js"),
        script("live.js"),
        script("lookup.js"),
        feed(Category.CHAIN_RO, (_, _) -> {}));
  }

  /** Takes the public feed's place where the net API is served, which tells as much. */
  public Route feedNamingPeers() {
    return feed(
        Category.NET_RO,
        (out, peer) ->
            out.field("address", peer.address().isEmpty() ? peer.hello().address() : peer.address())
                .field("agent", peer.hello().agent()));
  }

  private Route feed(Category category, BiConsumer<JsonWriter, PeerStatus> identity) {
    return new Route.Family("/v1/node/", category, 200)
        .later(
            "status",
            "The head, the peers and the last minutes' load, for the status page.",
            Body.NONE,
            _ ->
                network
                    .controls()
                    .connections()
                    .thenApply(peers -> out -> write(peers, identity, out)));
  }

  private void write(
      List<PeerStatus> peers, BiConsumer<JsonWriter, PeerStatus> identity, JsonWriter out) {
    ChainView view = chain.view();
    out.beginObject()
        .field("version", version)
        .field("chain_id", view.chainId())
        .field("head_block_num", view.head().blockNum())
        .field("head_block_time", view.head().timestamp())
        .field("head_block_producer", view.head().producer())
        .field("last_irreversible_block_num", view.irreversible().blockNum())
        .field("sync_target_block_num", network.syncTarget());
    out.key("peers")
        .array(
            peers,
            (to, peer) -> {
              identity.accept(to.beginObject(), peer);
              to.field("state", stateOf(peer)).endObject();
            });
    pulse.writeFields(out);
    out.endObject();
  }

  private static String stateOf(PeerStatus peer) {
    if (peer.remote().isEmpty()) {
      return "unreachable";
    }
    if (peer.isConnecting()) {
      return "connecting";
    }
    return peer.isSyncing() ? "syncing" : "connected";
  }

  private static Route script(String name) {
    return file("status/" + name, name, "text/javascript");
  }

  private static Route file(String path, String resource, String type) {
    try (InputStream in =
        requireNonNull(StatusPage.class.getResourceAsStream(resource), resource)) {
      Reply reply = Reply.text(type + "; charset=utf-8", new String(in.readAllBytes(), UTF_8));
      return FILES.replying(path, "A file of the status page.", Body.NONE, _ -> reply);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
