! crime-effort/dataset1 for AUTO-07p. PAR(1) is r1.
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision :: g1, g2
  g1 = 0.3d0*u(1)*u(3)/(1 + u(1)/u(2))
  g2 = 0.5d0*u(2)*u(3)/(1 + u(2)/u(1))
  f(1) = par(1)*u(1)*(1 - u(1)/100) + 0.585d0*u(2) - 0.7d0*u(1) - 0.5d0*g1
  f(2) = 0.7d0*u(2)*(1 - u(2)/150) + 0.63d0*u(1) - 0.65d0*u(2) - 0.5d0*g2
  f(3) = 0.5d0*g1 + 0.4d0*g2 - 0.2d0*u(3)
end subroutine

! Coexistence at r1 = 0.75.
subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  par(1) = 0.75d0
  u = (/1.510383432d0, 0.9191882199d0, 6.954906518d0/)
end subroutine

subroutine bcnd
end subroutine
subroutine icnd
end subroutine
subroutine fopt
end subroutine
subroutine pvls
end subroutine
