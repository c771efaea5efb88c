/**
 * What a route is. {@link dev.nyala.httpapi.server} serves routes over HTTP; the other packages
 * each hold a family of them, and are tested without a socket.
 */
@NullMarked
package dev.nyala.httpapi;

import org.jspecify.annotations.NullMarked;
