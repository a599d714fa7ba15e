"""The maintenance model of docs/method/model.md in plain SimPy, one process an element.

It is a yardstick for fettler's speed and an independent reference for its values, so it shares
no code with fettler and is not tuned. It assumes that the scenario is valid.
"""
