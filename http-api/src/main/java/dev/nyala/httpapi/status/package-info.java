/** The status page, and the route that it polls. */
@NullMarked
package dev.nyala.httpapi.status;

import org.jspecify.annotations.NullMarked;
