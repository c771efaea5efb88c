package dev.nyala.cleos.commands;

import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.protocol.json.Json;
import java.util.List;

/** {@code net}. */
public final class NetCommands {
  private NetCommands() {}

  public static List<Command> all() {
    return List.of(
        forPeer("connect", "Connect to a peer"),
        forPeer("disconnect", "Close the connection to a peer"),
        forPeer("status", "The state of a connection"),
        Command.of(
            "peers", "The state of every connection", session -> session.show("net/connections")));
  }

  private static Command forPeer(String name, String summary) {
    return Command.of(name, summary, session -> ask(session, name))
        .required("host", "The peer, as HOST:PORT");
  }

  private static void ask(Session session, String route) {
    String host = session.arguments().text("host");
    Json reply = session.node().call("/v1/net/" + route, Json.of(host));
    if (reply.isNull()) {
      throw new CommandException(
          "ERROR: The node has no connection to "
              + host
              + ". `cleos net peers` lists those it has.");
    }
    session.terminal().print(reply);
  }
}
