using System.Net;
using Microsoft.AspNetCore.Http;

namespace PsOrleans.Silo;

/// <summary>
/// Keeps a server with no keys to its own machine. Listening on loopback is not enough: a page of another site can send requests
/// there, and can read the answers once its own name resolves there.
/// </summary>
internal static class DevelopmentGuard
{
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    public static Task Check(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (!IsLoopback(request.Host.Host) || context.Connection.RemoteIpAddress is not { } from || !IPAddress.IsLoopback(from))
            return Refuse(context, "answers only as localhost");

        var origin = request.Headers.Origin;
        if (origin.Count > 0 && origin != $"{request.Scheme}://{request.Host}")
            return Refuse(context, "refuses other sites' pages");

        return next(context);
    }

    private static Task Refuse(HttpContext context, string rule) =>
        Problems.Write(context, 403, $"with no admin key, the server {rule}. Set PSORLEANS_ADMIN_KEY.");
}
