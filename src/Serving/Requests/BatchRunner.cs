using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>Carries out requests and commits what they did: on the thread pool if that is quick, and otherwise off it.</summary>
internal sealed class BatchRunner(SessionOwner owner)
{
    // Requests with more items between them are slow.
    private const int MaxQuickItems = 1000;

    // The first requests of a batch must not wait long for the others.
    private static readonly TimeSpan MaxBatchTime = TimeSpan.FromMilliseconds(20);

    /// <summary>How many of the last run's requests it began. The others are left for the next.</summary>
    public int Started { get; private set; }

    /// <param name="requests">One exclusive request, or some that may share a commit.</param>
    public async Task Run(List<AgentRequest> requests)
    {
        Started = 0;
        var share = owner.Share;
        if (requests[0] is IExclusiveRequest exclusive)
        {
            Started = 1;
            await share.LeavePool();
            await exclusive.Run(owner);
            return;
        }

        await owner.Load();
        var isSlow = requests.Exists(request => request.IsSlow) || requests.Sum(request => request.Items) > MaxQuickItems;
        await share.LeavePoolIf(isSlow || owner.IsSlow);
        var session = owner.Get();
        var batch = await session.BeginBatch(requests);
        var start = Stopwatch.GetTimestamp();
        do
        {
            var request = (IBatchedRequest)requests[Started];
            Started++;
            request.Run(batch);
        }
        while (Started < requests.Count && Stopwatch.GetElapsedTime(start) < MaxBatchTime);
        share.CountWork(start, Started);

        var commitStart = DateTime.UtcNow;
        await session.Commit(batch);
        ServingTelemetry.TraceCommit(requests, Started, batch, commitStart);
    }
}
