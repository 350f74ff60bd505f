"""Processor time, with that of the child processes that have ended."""

import resource


def processor_time():
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def timed(call):
    began = processor_time()
    result = call()
    return processor_time() - began, result
