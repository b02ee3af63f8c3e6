package dynamics

const MostFittedStates = mostFittedStates
