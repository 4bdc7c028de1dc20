"""Scores, the choice of champion, intervals and checks: functions of held-out predictions."""
