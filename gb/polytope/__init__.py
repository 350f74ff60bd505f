"""What is x? Points and vertices of the subtour polytope, and the moves between them."""
