/** The HTTP server, on Netty. Start at {@link dev.nyala.httpapi.server.HttpServer}. */
@NullMarked
package dev.nyala.httpapi.server;

import org.jspecify.annotations.NullMarked;
