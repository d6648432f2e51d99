using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>An error, as RFC 9457 has it.</summary>
/// <param name="Type">Always about:blank: the status says what kind of error it is.</param>
/// <param name="Title">The status in words.</param>
/// <param name="Status">The HTTP status.</param>
/// <param name="Detail">The place, the cause and the fix.</param>
internal sealed record Problem(string Type, string Title, int Status, string Detail);

/// <summary>Turns every error into problem details, or under /ofrep into that protocol's form.</summary>
internal static partial class Problems
{
    public static async Task Catch(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: 404 })
                await Write(context, 404, "there is no such route. /openapi/v1.json lists them.");
            if (context.Response is { HasStarted: false, StatusCode: 405, Headers.Allow: var allowed })
                await Write(context, 405, $"this route does not take {context.Request.Method}. Use another method: {allowed}.");
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            context.Abort();
        }
        catch (Exception error)
        {
            var (status, detail) = Describe(error);
            if (status == 500)
                LogFault(context.RequestServices.GetRequiredService<ILogger<Problem>>(), error);

            // Cutting the connection is the only way left to say that a stream is not whole.
            if (context.Response.HasStarted)
                context.Abort();
            else
                await Write(context, status, detail);
        }
    }

    public static Task Write(HttpContext context, int status, string detail)
    {
        var response = context.Response;
        response.StatusCode = status;
        if (status is 429 or 503)
            response.Headers.RetryAfter = "1";
        if (status is 401)
            response.Headers.WWWAuthenticate = "Bearer";
        if (OfrepRoutes.Covers(context.Request))
            return response.WriteAsJsonAsync(OfrepRoutes.ErrorOf(context, status, detail));

        var problem = new Problem("about:blank", ReasonPhrases.GetReasonPhrase(status), status, detail);
        return response.WriteAsJsonAsync(problem, options: null, "application/problem+json");
    }

    public static (int Status, string Detail) Describe(Exception error) => error switch
    {
        BadHttpRequestException { StatusCode: 413 } => (413, "the body is past the limit of 1 MB. Send it in parts."),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        _ => ServingException.Of(error) switch
        {
            { Reason: Refusal.BadInput, Message: var message } => (400, message),
            { Reason: Refusal.OverQuota, Message: var message } => (403, message),
            { Reason: Refusal.NotFound, Message: var message } => (404, message),
            { Reason: Refusal.Conflict, Message: var message } => (409, message),
            { Message: var message } => (503, message),
            null => (500, "this is a fault in PsOrleans, not in the request. The server's log has it."),
        },
    };

    [LoggerMessage(LogLevel.Error, "A request met a fault.")]
    private static partial void LogFault(ILogger log, Exception error);
}
